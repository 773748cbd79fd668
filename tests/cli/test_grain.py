"""Detail that runs one way within a pixel: a limb, a ringlet, and thin air against the Sun."""
import numpy as np
import pytest

from harness import render


def noise(scene, *options):
    first, second = (render(scene, *options, "--seed", seed) for seed in (1, 2))
    return np.sqrt(np.mean((first - second) ** 2) / 2)


def far_view(camera, **body):
    return {"camera": {"position": [0, 30, 40], "target": [0, 0, 0], "roll": 20, **camera},
            "bodies": [{"name": "ball", "radius": 1, "flattening": 0.1, **body}]}


@pytest.mark.parametrize("camera", [{"fov": 2.5}, {"fov": 2.5, "projection": "orthographic"}])
def test_a_limb_is_cleaner_than_points_on_a_net_could_make_it(camera):
    scene = {**far_view(camera, surface={"albedo": 0}), "sky": {"radiance": 1}}
    options = "--size", "64x64", "--spp", 256
    picture = render(scene, *options)
    on_limb = np.mean((picture > 0.001) & (picture < 0.999))
    assert on_limb > 0.04
    assert noise(scene, *options) / np.sqrt(on_limb) < 0.0035  # A net alone gives 0.0056.


def test_rings_are_sampled_across_their_ringlets():
    scene = {"camera": {"target": "saturn", "distance": 1e6, "phase_angle": 20, "fov": 9},
             "date": "2017-06-01T00:00Z", "bodies": [{"name": "saturn", "atmosphere": None}]}
    options = "--size", "96x64", "--spp", 128, "--pass", "albedo"
    assert noise(scene, *options) < 0.0032 * render(scene, *options).mean()  # A net alone gives 0.0042.


def test_thin_air_against_the_sun_keeps_its_light_in_a_small_picture():
    air = {"height": 0.004, "components": [{"scattering": 2, "scale_height": 0.001, "phase": "rayleigh"}]}
    scene = {**far_view({"fov": 2.5}, atmosphere=air), "sun": {"position": [0, -3e4, -4e4], "radius": 1}}
    options = "--size", "32x32", "--spp", 1024
    small, large = render(scene, *options), render(scene, "--size", "512x512", "--spp", 16)
    assert small.mean() == pytest.approx(large.mean(), rel=0.015)
    assert noise(scene, *options) < 0.2 * small.mean()  # Even samples give 0.47.
