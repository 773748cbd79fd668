"""The raster path by itself: against three.js, at real scale, and in tiles."""
import json
import math

import numpy as np
import pytest
from PIL import Image

from harness import ROOT, render, run
from image_diff import interior, neighbourhoods, require

REFERENCES = ROOT / "tests" / "raster"
MAPS = REFERENCES / "maps"
EARTH_MAPS = {"day": MAPS / "day.png", "night": MAPS / "night.png", "clouds": MAPS / "clouds-alpha.png"}
AU = 149597870.7


def raster(scene, *options, size="160x120", suffix=".png"):
    return render(scene, "--renderer", "raster", "--size", size, *options, suffix=suffix)


def globe(look, camera=(0, 0, 5), fov=30, **body):
    return {"camera": {"position": camera, "target": [0, 0, 0], "fov": fov},
            "sun": {"position": [300, 0, 1000], "radius": 5},
            "bodies": [{"name": "planet", "radius": 1, "raster": look, **body}]}


def save(path, levels):
    Image.fromarray(np.uint8(levels)).save(path)
    return path


@pytest.fixture(scope="module")
def on_llvmpipe(tmp_path_factory):
    output = tmp_path_factory.mktemp("device") / "probe.png"
    report = run("render", REFERENCES / "earth-day.json", "-o", output, "--renderer", "raster", "--size",
                 "8x8",
                 "--json")
    return "llvmpipe" in json.loads(report.stdout)["device"]


@pytest.mark.parametrize("scene", sorted(REFERENCES.glob("*.json")), ids=lambda path: path.stem)
def test_matches_three_js(scene, on_llvmpipe):
    """The references were drawn on llvmpipe. Other drivers filter differently and have another sine."""
    expected = np.asarray(Image.open(scene.with_suffix(".png")).convert("RGB"), float)
    actual = raster(scene, size="480x360")
    drawn = (actual.max(-1) > 0) | (expected.max(-1) > 0)
    smooth = drawn & (np.ptp(neighbourhoods(expected), axis=(-2, -1)).max(-1) < 24)
    error = np.abs(actual - expected)
    close, mean = (error.max(-1)[smooth] <= 2).mean(), error[drawn].mean()
    if on_llvmpipe:
        agreed = close >= 0.995 and mean <= 1
    elif scene.stem.startswith("sun"):
        agreed = np.abs((actual - expected)[drawn].mean(0)).max() <= 2
    else:
        agreed = mean <= 1
    require(agreed, scene.stem, f"{close:.2%} within 2 levels, mean {mean:.2f}", actual=actual,
            expected=expected)


def test_gris_darkens_clear_ground_beside_a_cloud(tmp_path):
    """Right of the centre the normal leans east, so the shadow lies just west of a cloud's western edge."""
    cover = np.zeros((8, 4096))
    cover[:, 1365:2048] = 255
    look = {"look": "gris-earth", "air": False}
    scene = globe(look, (0, 0, 1000), 0.004, surface={"albedo": 0.3})
    scene["camera"]["target"] = [0.5, 0, math.sqrt(0.75)]
    clear = raster(scene, size="200x100")[50, :, 0]
    scene["bodies"][0]["maps"] = {"clouds": save(tmp_path / "clouds.png", cover)}
    ratio = raster(scene, size="200x100")[50, :, 0] / clear
    shadowed = np.flatnonzero(np.abs(ratio - 0.75) < 0.02)
    px_per_u = 2 * math.pi * math.sqrt(0.75) * 100 / (1000 * math.radians(0.004))
    assert len(shadowed) == pytest.approx(0.005 * 0.5 * px_per_u, abs=2)
    assert shadowed[-1] == pytest.approx(99, abs=2)
    assert (ratio[:shadowed[0] - 1] == 1).all()


@pytest.mark.parametrize("look", ["lee-earth", "gris-earth", "lee-saturn", "lambert"])
def test_missing_maps_are_neutral(look, tmp_path):
    texels = {"day": [255] * 4, "night": [0, 0, 0, 255], "specular": [0] * 4, "clouds": [255, 255, 255, 0]}
    maps = {name: save(tmp_path / f"{name}.png", np.full((2, 4, 4), texel)) for name, texel in texels.items()}
    bare = raster(globe(look, surface={"albedo": 0.4}))
    assert bare[60, 80].min() > 100
    assert np.abs(raster(globe(look, maps=maps, surface={"albedo": 0.4})) - bare).max() <= 1


def test_a_grey_cloud_map_is_its_cover(tmp_path):
    cover = np.asarray(Image.open(MAPS / "clouds-alpha.png"))[..., 3]
    with_alpha = save(tmp_path / "alpha.png", np.dstack([np.full_like(cover, 255)] * 3 + [cover]))
    grey, alpha, clear = (raster(globe("lee-earth", maps={"day": MAPS / "day.png", "clouds": clouds}))
                          for clouds in (save(tmp_path / "grey.png", cover), with_alpha, None))
    assert np.abs(grey - alpha).max() <= 1 and np.abs(grey - clear).max() > 50


@pytest.mark.parametrize("offset", [0, 100])
def test_a_marker_is_at_its_latitude_and_longitude(offset, tmp_path):
    day = np.zeros((180, 360, 3))
    day[90 - 30 - 3:90 - 30 + 3, 180 + 50 - 3:180 + 50 + 3] = 255
    scene = globe("lambert", spin=40, tilt=20,
                  maps={"day": save(tmp_path / "day.png", day), "longitude_offset": offset})
    scene["camera"] = {"on": "planet", "latitude": 30, "longitude": 50 + offset, "altitude": 2,
                       "target": "planet", "fov": 10}
    marker = raster(scene, "--pass", "albedo", suffix=".pfm")[..., 0]
    rows, columns = np.indices(marker.shape) + 0.5
    assert (np.average(columns, weights=marker), np.average(rows, weights=marker)) == pytest.approx(
        (80, 60), abs=0.5)


@pytest.mark.parametrize("size", [(160, 120), (24, 18)])
def test_a_telescope_shows_no_depth_fighting(size):
    """From 9 au, a float cannot tell the rim from the ground, nor a moon from the rings behind it."""
    def picture(distance):
        scene = globe("lee-earth", (0, 0.3 * distance, distance), math.degrees(24000 / distance), radius=6000,
                      maps=EARTH_MAPS, rings={"inner": 1.3, "outer": 2})
        scene["sun"] = {"position": [AU, AU, AU], "radius": 7e5}
        scene["bodies"].append({"name": "moon", "radius": 900, "position": [-8000, 2000, 3000]})
        return raster(scene, size="%dx%d" % size)

    near, far = picture(1e7), picture(9 * AU)
    error = np.abs(near - far).max(-1)
    require(near.max() > 150 and (error > 6).mean() < 0.01, "telescope", error.max(), near=near, far=far)


def test_the_ground_is_whole_from_eye_height():
    scene = globe({"look": "lee-earth", "segments": 512}, radius=6371)
    scene["sun"] = {"position": [AU, 0, 0], "radius": 7e5}
    scene["camera"] = {"on": "planet", "latitude": 0, "longitude": 0, "altitude": 0.002, "azimuth": 30,
                       "elevation": 0, "fov": 90}
    mask = raster(scene, "--pass", "mask", suffix=".pfm")[..., 0]
    assert (mask[61:] == 1).all() and (mask[:59] == 0).all()
    depth = raster(scene, "--pass", "depth", suffix=".pfm")[-1, 80, 0]
    assert depth == pytest.approx(0.002 * math.sqrt(2), rel=0.2)
    assert raster(scene)[61:].min() > 150


def test_bodies_hide_each_other_over_twelve_orders_of_distance():
    scene = {"camera": {"position": [0, 0, 0], "target": [0, 0, -1], "fov": 40},
             "sun": {"position": [0, 0, 1e14], "radius": 1},
             "bodies": [{"name": f"body{i}", "position": [0, 0, -1000.0**i],
                         "radius": 0.06 * (i + 1) * 1000.0**i}
                        for i in (2, 0, 4, 1, 3)]}
    depth = raster(scene, "--pass", "depth", suffix=".pfm")[60, :, 0]
    focal_px = 60 / math.tan(math.radians(20))
    for i in range(5):
        assert depth[80 + int(0.06 * (i + 0.5) * focal_px)] == pytest.approx(1000.0**i, rel=0.3)


@pytest.mark.parametrize("scene, size", [("saturn-lit", "160x120"), ("gris-day", "2200x60")])
def test_tiles_join_to_the_byte(scene, size):
    path = REFERENCES / f"{scene}.json"
    whole = raster(path, size=size)
    assert whole.max() > 100 and (raster(path, "--tile-rows", 8, size=size) == whole).all()


def test_a_picture_wider_than_one_projection_has_no_seam():
    scene = globe("lambert", fov=0.2, surface={"albedo": 0.5})
    picture = raster(scene, size="2200x24")
    assert picture.min() > 50 and np.abs(np.diff(picture, axis=1)).max() <= 1


def test_stars_are_behind_the_bodies():
    scene = {**globe("lambert", surface={"albedo": 0}), "sky": {"stars": 1e7}}
    picture, covered = raster(scene), interior(raster(scene, "--pass", "mask", suffix=".pfm"))
    assert (picture[covered] == 0).all() and (picture[~covered].max(-1) > 100).sum() > 20
    assert (raster(scene, "--tile-rows", 8) == picture).all()
