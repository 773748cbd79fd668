"""Terrain, against shapes whose pictures are known."""
import json
import math

import numpy as np
import pytest
from PIL import Image

from harness import render, run

SUN = {"position": [1e4, 0, 0], "radius": 50}
EYE_KM = 0.002


def directions(width):
    """Of each texel of a map, in the body's axes."""
    longitude, latitude = np.meshgrid((np.arange(width) + 0.5) / width * 2 * np.pi - np.pi,
                                      np.pi / 2 - (np.arange(width // 2) + 0.5) / width * 2 * np.pi)
    return np.stack([np.cos(latitude) * np.cos(longitude), np.sin(latitude),
                     -np.cos(latitude) * np.sin(longitude)], -1)


def altitude_map(folder, altitudes):
    Image.fromarray(altitudes.astype(np.float32)).save(folder / "heights.tif")
    return {"map": folder / "heights.tif", "scale": 1}


def grey_map(path, shares):
    Image.fromarray(np.round(255 * shares).astype(np.uint8)).save(path)
    return path


def from_above(height, latitude=0, longitude=0):
    return {"on": "body", "latitude": latitude, "longitude": longitude, "altitude": 1,
            "projection": "orthographic", "fov": 2 * math.degrees(math.atan(height / 2))}


@pytest.fixture(scope="module")
def balls(tmp_path_factory):
    """A ball, and a body with another centre whose heights make it that ball."""
    centre, radius = np.array([0.15, 0.2, -0.1]), 0.95
    along = directions(1024) @ centre
    terrain = altitude_map(tmp_path_factory.mktemp("ball"),
                           along + np.sqrt(radius ** 2 - centre @ centre + along ** 2) - 1)
    return ({"name": "body", "radius": radius, "position": list(centre)},
            {"name": "body", "radius": 1, "terrain": terrain})


@pytest.mark.parametrize("pass_name, limit", [("beauty", 1e-3), ("mask", 1e-3), ("normal", 2e-3),
                                              ("depth", 5e-3)])
def test_the_heights_of_an_off_centre_ball_trace_as_that_ball(balls, pass_name, limit):
    smooth, mapped = (render(
        {"camera": {"position": [2, 4, 3], "target": [0, 0, 0], "fov": 30}, "sun": SUN, "bodies": [body]},
        "--size", "96x96", "--spp", 16, "--pass", pass_name) for body in balls)
    assert np.abs(smooth).mean() > 0.1
    assert np.abs(mapped - smooth).mean() < limit


@pytest.mark.parametrize("x, fov", [(-20, 18), (-29, 115)], ids=["narrow", "a pixel wider than the ball"])
def test_that_ball_casts_the_same_soft_shadow_on_another_body(balls, x, fov):
    screen = {"name": "screen", "radius": 10, "position": [-40, 0, 0]}
    camera = {"position": [x, 0, 0], "target": "screen", "fov": fov}
    smooth, mapped = (render({"camera": camera, "sun": SUN, "bodies": [screen, body]}, "--size", "48x48",
                             "--spp", 256) for body in balls)
    assert smooth.min() < 0.001 and (np.abs(smooth - 0.5) < 0.4).mean() > 0.1
    assert np.abs(mapped - smooth).mean() < 0.003 and abs(np.mean(mapped - smooth)) < 0.001


def test_a_peaks_shadow_has_its_length_on_a_round_world(tmp_path):
    height, elevation, width, field = 0.02, math.radians(20), 2048, 0.16
    texels = directions(width)
    summit = texels[width // 4, width // 2]
    terrain = altitude_map(tmp_path,
                           height * np.maximum(1 - np.linalg.norm(texels - summit, axis=-1) / 0.03, 0))
    east = np.cross([0, 1, 0], summit)
    to_sun = math.sin(elevation) * summit + math.cos(elevation) * east
    top = (1 + height) * summit
    tip = top - to_sun * (top @ to_sun - math.sqrt((top @ to_sun) ** 2 - top @ top + 1))
    scene = {"camera": from_above(field), "sun": {"position": list(1e4 * to_sun), "radius": 1},
             "bodies": [{"name": "body", "radius": 1, "terrain": terrain}]}
    shadow = render(scene, "--size", "400x400", "--spp", 4, "--pass", "sunlight")[..., 1] < 0.5
    westmost = (np.flatnonzero(shadow.any(0))[0] / 400 - 0.5) * field
    assert westmost == pytest.approx(-tip[2], rel=0.03)


@pytest.mark.parametrize("style, camera", [
    ("craters", {"position": [6, 1, 2], "fov": 15}),
    ("mountains", {"on": "body", "latitude": 10, "longitude": 20, "azimuth": 0, "elevation": -25})])
def test_a_white_rough_body_vanishes_in_a_furnace(style, camera):
    body = {"name": "body", "radius": 1, "terrain": {"style": style, "seed": 4, "low": -0.2, "high": 0.2}}
    pixels = render({"camera": camera, "sun": {"irradiance": 0}, "sky": {"radiance": 1}, "bodies": [body]},
                    "--size", "48x48", "--spp", 64)
    assert pixels.mean() == pytest.approx(1, abs=0.002)


@pytest.mark.parametrize("name, latitude, longitude", [("moon", 26.4, 2.6), ("moon", 90, 0),
                                                       ("moon", -40, 180), ("moon", 0, -90),
                                                       ("moon", -53.13, 0), ("earth", 28, 86.9)])
def test_the_camera_stands_at_eye_height_on_the_surface_that_is_traced(name, latitude, longitude):
    """At the pole, at the maps' seam and at the charts'. The host finds the height, the kernel the range."""
    camera = {"on": name, "latitude": latitude, "longitude": longitude, "elevation": -90, "fov": 0.01}
    pixels = render({"date": "2025-01-01", "camera": camera, "bodies": [name]}, "--size", "1x1", "--pass",
                    "range")
    assert pixels[0, 0, 0] == pytest.approx(EYE_KM, rel=0.01)


def test_the_ground_does_not_swim_as_the_camera_moves():
    """Two parallel views of a few metres of the Moon, the second half a frame to the east."""
    side_km, degree_km = 0.004, math.radians(1737.4)

    def ranges(east_km):
        camera = {"on": "moon", "latitude": 0, "longitude": 20 + east_km / degree_km, "altitude": 12,
                  "projection": "orthographic", "fov": math.degrees(side_km / 12)}
        return render({"date": "2025-01-01", "camera": camera, "bodies": ["moon"]}, "--size", "64x64",
                      "--pass", "range")[..., 0]
    here, there = ranges(0)[:, 32:], ranges(side_km / 2)[:, :32]
    assert here.std() > 2e-5 and np.abs(here - there).mean() < 0.1 * here.std()


def test_a_camera_under_the_ground_is_raised_and_one_over_it_is_not():
    def height(**place):
        scene = [
            "info", "moon-ground", "--json", *(f"--set=camera.{key}={value}" for key, value in place.items())]
        report = json.loads(run(*scene).stdout)
        return np.linalg.norm(np.subtract(report["camera"]["position"],
                                          report["bodies"][0]["position"])) - 1737.4
    assert height() < -1
    assert height(altitude=-9) == pytest.approx(height(), abs=1e-6)
    assert height(altitude=-0.5) == pytest.approx(-0.5, abs=1e-6)


@pytest.mark.parametrize("style", ["craters", "mountains", "dunes"])
def test_detail_keeps_the_maps_mean_height_and_colour(tmp_path, style):
    def view(pass_name, detail):
        terrain = {"map": grey_map(tmp_path / "flat.png", np.full((1024, 2048), 0.4)), "low": 0, "high": 0.01,
                   "style": style, "detail": detail}
        body = {"name": "body", "radius": 1, "surface": {"albedo": 0.3}, "terrain": terrain}
        return render({"camera": from_above(0.4), "bodies": [body]}, "--size", "160x160", "--spp", 1,
                      "--pass", pass_name)
    raised, albedo = view("range", 0) - view("range", 1), view("albedo", 1)
    assert raised.std() > 2e-5 and abs(raised.mean()) < 0.1 * raised.std()
    assert albedo.std() > 0.003 and albedo.mean() == pytest.approx(0.3, rel=0.01)


def test_the_sea_is_level_whatever_its_floor(tmp_path):
    texels = directions(256)
    terrain = {**altitude_map(tmp_path, 0.01 * np.sin(40 * texels[..., 1])), "style": "mountains"}
    water = grey_map(tmp_path / "water.png", texels[..., 2] > 0)
    rough, smooth = (render(
        {
            "camera": from_above(0.6), "bodies": [{
                "name": "body", "radius": 1, "maps": {"specular": water}, **more}]}, "--size", "64x64",
        "--pass", "range") for more in ({"terrain": terrain}, {}))
    assert np.abs(rough - smooth)[:, :28].max() < 2e-4 < 0.005 < np.abs(rough - smooth)[:, 40:].mean()


def test_valleys_on_the_limb_let_beads_of_the_sun_through():
    def sunlight(terrain):
        scene = {"camera": {"position": [-200, 0, 0], "target": [0, 0, 0], "fov": 0.65},
                 "sun": {"position": [9800, 0, 0], "radius": 49.9},
                 "bodies": [{"name": "body", "radius": 1, "terrain": terrain}]}
        return render(scene, "--size", "128x128", "--spp", 16)[..., 1] > 1
    assert not sunlight(None).any()
    assert 5 < sunlight({"style": "craters", "low": -0.015, "high": 0.01}).sum() < 350


def test_the_moons_hills_shape_an_eclipse_that_is_one_pixel_wide():
    camera = {"on": "earth", "latitude": 48.75, "longitude": -52.8, "target": "sun", "fov": 2.4}
    scene = {"date": "2024-04-08T19:45:05Z", "camera": camera,
             "bodies": [{"name": "earth", "clouds": [], "atmosphere": None, "terrain": None}, "moon"]}
    default, exact = (render(scene, "--size", "4x4", "--spp", 4096, *options).mean()
                      for options in ([], ["--exact"]))
    assert default == pytest.approx(exact, rel=0.01)


def test_a_plateau_stands_above_the_haze_of_a_planet_four_pixels_wide(tmp_path):
    Image.fromarray(np.uint8(255 * (directions(64)[..., 0] > -0.5))).save(tmp_path / "heights.png")
    haze = {"height": 0.01, "components": [{"absorption": 200, "scale_height": 0.001}]}
    scene = {"camera": {"position": [100, 0, 0], "target": [0, 0, 0], "fov": 1.2}, "sun": SUN,
             "bodies": [{"name": "body", "radius": 1, "atmosphere": haze,
                         "terrain": {"map": tmp_path / "heights.png", "low": 0, "high": 0.002, "detail": 0}}]}
    default, exact = (render(scene, "--size", "4x4", "--spp", 1024, *options).mean()
                      for options in ([], ["--exact"]))
    assert default == pytest.approx(exact, rel=0.01)


@pytest.mark.parametrize("radii", [[1, 0.7, 0.5], [0.5, 1, 0.7], [0.7, 0.5, 1]])
def test_three_radii_give_that_outline(radii):
    for longitude, across in ((0, radii[1]), (90, radii[0])):
        mask = render({"camera": from_above(2.2, 0, longitude), "bodies": [{"name": "body", "radii": radii}]},
                      "--size", "64x64", "--spp", 16, "--pass", "mask")[..., 0]
        assert [mask[31:33].sum(),
                mask[:, 31:33].sum()] == pytest.approx(np.array([across, radii[2]]) * 128 / 1.1, rel=0.01)


@pytest.mark.parametrize("kind, expected", [("geodetic", 45), ("parametric", 42.05),
                                            ("planetocentric", 39.13)])
def test_the_maps_latitude_under_a_camera_at_45_degrees_on_saturns_shape(tmp_path, kind, expected):
    latitudes = np.degrees(np.arcsin(directions(720)[..., 1]))
    (tmp_path / "day.pfm").write_bytes(b"Pf\n720 360\n-1\n" +
                                       (np.abs(latitudes) / 90).astype("<f4").tobytes())
    body = {
        "name": "body", "radius": 1, "flattening": 0.09796, "maps":
        {"day": tmp_path / "day.pfm", "latitude": kind}}
    pixel = render({"camera": from_above(1e-3, 45), "bodies": [body]}, "--size", "1x1", "--spp", 1, "--pass",
                   "albedo")
    assert 90 * pixel[0, 0, 0] == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize("keys, words",
                         [({"terrain": {"map": "grey.png"}}, "grey.png: it holds greys, not altitudes"),
                          ({"terrain": {"map": "heights.tif"}
                            }, "heights.tif: its values, 9000 to 9000, at a terrain.scale of 0.001"),
                          ({"terrain": {"map": "none.png", "high": 0.1}}, "none.png"),
                          ({"terrain": {"low": 0.2, "high": 0.1}}, "bodies.body.terrain: it is upside down"),
                          ({"terrain": {"high": 0.6}}, "may be 0.5, half of the radius"),
                          ({"radii": [1, 1, -1]}, "radii must be positive")])
def test_bad_terrain_is_refused_with_its_cause(tmp_path, keys, words):
    grey_map(tmp_path / "grey.png", np.zeros((4, 8)))
    altitude_map(tmp_path, np.full((4, 8), 9000))
    (tmp_path / "scene.json").write_text(
        json.dumps({"version": 1, "bodies": [{"name": "body", "radius": 1, **keys}]}))
    assert words in run("render", tmp_path / "scene.json", "-o", tmp_path / "out.png", "--size", "8x8",
                        status=2).stderr
