"""Traced results whose values are known: the scenes of tests/physics, and closed forms."""
import json
import math

import numpy as np
import pytest
from PIL import Image

from harness import ROOT, read_table, render, run

PHYSICS = ROOT / "tests" / "physics"
AU_KM = 149597870.7


def mean(scene, *options, spp=256, size="16x16"):
    return render(scene, "--size", size, "--spp", spp, *options).mean((0, 1))


@pytest.mark.parametrize("row", read_table(PHYSICS / "expected.csv"), ids=lambda row: row["scene"])
def test_reference(row):
    expected = [float(row[channel]) for channel in ("red", "green", "blue")]
    measured = mean(PHYSICS / f"{row['scene']}.json", "--pass", row["pass"], spp=512, size="32x32")
    print(f"{row['scene']}: {np.abs(measured / expected - 1).max():.2%}")
    assert measured == pytest.approx(expected, rel=float(row["relative_tolerance"]))


def deck(layers, sun_deg=45, view_deg=0, height_km=400):
    sun, view = math.radians(sun_deg), math.radians(view_deg)
    return {"camera": {"position": [0, 6363 + height_km * math.cos(view), height_km * math.sin(view)],
                       "target": [0, 6363, 0], "up": [1, 0, 0], "fov": 0.01},
            "sun": {"position": [AU_KM * math.sin(sun), AU_KM * math.cos(sun), 0]},
            "bodies": [{"name": "planet", "radius": 6360, "surface": {"albedo": 0.1}, "clouds": layers}]}


def layer(optical_depth, base=2, top=4, **keys):
    return {"base": base, "top": top, "optical_depth": optical_depth, "phase": 0.85, **keys}


@pytest.mark.parametrize("depth, sun_deg, view_deg, height_km", [
    (1, 45, 0, 400), (4, 75, 0, 400), (16, 0, 60, 400), (4, 45, 180, 2), (8, 45, 90, 0.5)])
def test_blunt_and_forecast_clouds_agree_with_exact_ones(depth, sun_deg, view_deg, height_km):
    default = mean(deck([layer(depth)], sun_deg, view_deg, height_km), spp=512)[0]
    # Under a low Sun, the exact peak makes rare, bright samples.
    samples = 8192 if sun_deg > 60 else 1024
    exact = mean(deck([layer(depth, exact=True)], sun_deg, view_deg, height_km), spp=samples)[0]
    print(f"{default / exact - 1:+.1%}")
    assert default == pytest.approx(exact, rel=0.03)


def test_two_layers_equal_one_of_their_whole_depth():
    apart = mean(deck([layer(2, 1, 2), layer(6, 3, 5)]), spp=512)
    assert apart == pytest.approx(mean(deck([layer(8)]), spp=512), rel=0.015)


def test_cover_scales_optical_depth_and_billows_keep_energy(tmp_path):
    Image.new("L", (4096, 8), 102).save(tmp_path / "cover.png")
    mapped = mean(deck([layer(20, map=tmp_path / "cover.png", detail=0)]), spp=512)
    assert mapped == pytest.approx(mean(deck([layer(8)]), spp=512), rel=0.015)

    furnace = deck([layer(20, map=tmp_path / "cover.png")], view_deg=50, height_km=30)
    furnace["camera"]["fov"] = 20
    white = ["--set", "sky.radiance=1", "--set", "sun.irradiance=0",
             "--set", "bodies.planet.surface.albedo=1"]
    for size in "16x16", "36x36":  # In the larger, the gains are interpolated.
        assert mean(furnace, *white, spp=64, size=size) == pytest.approx(1, abs=0.005)
    assert render(furnace, "--size", "16x16", "--spp", 64).std() > 0.03, "an even map must still billow"


def test_the_horizon_from_two_metres_is_where_it_should_be():
    dip_deg = math.degrees(math.acos(6371 / 6371.002))
    up = np.array([0.48, 0.6, 0.64])
    scene = {"camera": {"position": list(up * 6371.002), "target": list(up * 6371.002 + [0.8, 0, -0.6]),
                        "up": list(up), "fov": 4 * dip_deg},
             "bodies": [{"name": "planet", "radius": 6371}]}
    assert mean(scene, "--pass", "mask", spp=16, size="64x64")[0] == pytest.approx(0.25, abs=0.001)


def test_each_of_many_bodies_is_lit_and_shaded_alike():
    bodies = [{"name": f"{kind}-{i}", "radius": radius, "surface": {"albedo": albedo},
               "position": [3 * (i % 8) - 10.5, 3 * (i // 8) - 10.5, z]}
              for i in range(64) for kind, radius, z, albedo in (("ball", 1, 0, 0.02), ("moon", 0.3, 2e4, 0))]
    scene = {"camera": {"position": [0, 0, 1e4], "target": [0, 0, 0], "fov": math.degrees(24 / 1e4)},
             "sun": {"position": [0, 0, 1e9], "radius": 1}, "bodies": bodies}
    cells = render(scene, "--size", "128x128", "--spp", 16).reshape(8, 16, 8, 16, 3).mean((1, 3, 4))
    lit_outside_the_shadow = 0.02 * 2 * math.pi / 3 * (1 - 0.3 ** 2) ** 1.5 / 9
    assert cells == pytest.approx(np.full((8, 8), lit_outside_the_shadow), rel=0.015)


def test_rings_light_the_night_side_and_the_globe_lights_their_shadowed_part():
    scene = json.loads((PHYSICS / "ring-lit-face.json").read_text())
    scene["bodies"][0]["surface"]["albedo"] = 0.5
    scene["camera"] = {"position": [-70000, 50000, 0], "target": [0, 0, 0], "fov": 1}
    assert mean(scene)[0] > 1e-3
    assert mean(scene, "--set", "bodies.planet.rings=null")[0] == 0
    scene["camera"] = {"position": [-90000, 50000, 0], "target": [-90000, 0, 0], "up": [1, 0, 0], "fov": 1}
    assert mean(scene)[0] > 1e-5
    assert mean(scene, "--set", "bodies.planet.surface.albedo=0")[0] == 0


def test_in_totality_the_horizon_glows_red_and_the_corona_shows():
    pixels = render("totality", "--size", "64x96", "--spp", 64, "--set", "sky.stars=0",
                    "--set", "bodies.earth.clouds=[]")[..., 0]
    sky, horizon = np.median(pixels[:10]), pixels.mean(1)[60:].max()
    assert horizon > 3 * sky > 0
    close = render("totality", "--size", "48x48", "--spp", 4, "--set", "camera.fov=1.2",
                   "--set", "camera.tilt=0", "--set", "bodies.earth.clouds=[]")
    sun_radiance = 1 / math.radians(0.266) ** 2
    assert 0.5e-6 < close.max() / sun_radiance < 5e-6, "the inner corona is about a millionth of the disk"


def test_city_lights_can_be_off_by_day():
    def lights(share, sun_x):
        return mean("earth", "--set", "sun.irradiance=0", "--set", f"sun.position=[{sun_x}, 0, 0]", "--set",
                    "camera.position=[9000, 7000, -2000]", "--set",
                    f"bodies.earth.surface.emission_by_day={share}", spp=16)[0]

    assert lights(0, AU_KM) == 0 < lights(1, AU_KM) == pytest.approx(lights(0, -AU_KM), rel=0.1)


def test_seeds_are_repeatable_and_independent():
    scene = PHYSICS / "air-nadir.json"
    first, again, other = (render(scene, "--size", "32x32", "--spp", 4, "--seed", seed)[..., 1]
                           for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert abs(np.corrcoef(first.ravel(), other.ravel())[0, 1]) < 0.15


def test_the_device_is_named(tmp_path):
    device = json.loads(run("info", "--json").stdout)["devices"][0]["name"]
    assert device in run("render", "sun", "--size", "8x8", "--spp", 1, "-o", tmp_path / "sun.png").stderr
