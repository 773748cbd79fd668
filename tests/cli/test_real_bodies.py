"""Each real body's preset and portrait, and the air of the giants and of Titan."""
import json
import math

import numpy as np
import pytest

from harness import ROOT, render, run

BODIES = json.loads("".join(line for line in (ROOT / "assets/bodies.json").read_text().splitlines()
                            if not line.strip().startswith("//")))["bodies"]


@pytest.mark.parametrize("name", BODIES)
def test_a_real_bodys_name_is_a_scene_of_it(name):
    body = json.loads(run("info", name.title(), "--json").stdout)["bodies"][0]
    assert body["name"] == name and ("day" in body["maps"] or "atmosphere" in body)


def test_a_misspelt_body_gets_a_suggestion():
    assert "enceladus" in run("info", "encelladus", status=2).stderr


def across_the_limb(name, phase_deg, low_km, high_km, *options):
    """A row of 32 pixels outwards, through the equator's limb on the Sun's side."""
    middle, distance, phase = BODIES[name]["radius"] + (low_km + high_km) / 2, 1e7, math.radians(phase_deg)
    return render({"camera": {"position": [middle, 0, distance], "target": [middle, 0, 0],
                              "fov": math.degrees((high_km - low_km) / 32 / distance)},
                   "sun": {"position": [1e9 * math.sin(phase), 0, 1e9 * math.cos(phase)], "radius": 695700},
                   "bodies": [{"name": name, "rings": None}]}, "--size", "32x1", "--spp", 128, *options)[0]


@pytest.mark.parametrize("name, scale_height_km", [("jupiter", 22), ("saturn", 40)])
def test_a_giant_has_a_blue_limb_and_a_ring_of_light(name, scale_height_km):
    red, _, blue = across_the_limb(name, 60, 4 * scale_height_km, 6 * scale_height_km).mean(0)
    assert blue > 2 * red > 0
    assert across_the_limb(name, 176, 0, 6 * scale_height_km)[:, 1].max() > 0.5


def test_titan_is_orange_under_a_blue_detached_haze():
    red, green, blue = across_the_limb("titan", 30, -1500, -500).mean(0)
    assert red > 1.25 * green > 2 * blue
    high = across_the_limb("titan", 140, 300, 620)
    gap, layer = high[16], high[19]
    assert layer[2] > 1.1 * gap[2] and layer[2] > 2 * layer[0]


def test_the_winter_hemisphere_takes_its_tint():
    def north_and_south(sun_height):
        pixels = render({"camera": {"position": [100, 0, 0], "fov": 1.2},
                         "sun": {"position": [1e5, 1e5 * sun_height, 0]},
                         "bodies": [{"name": "giant", "radius": 1, "surface": {"winter_tint": [0.5, 1, 1]}}]},
                        "--size", "1x16", "--spp", 4)[[1, 14], 0]
        return pixels[:, 0] / pixels[:, 1]
    assert np.allclose([north_and_south(height) for height in (-0.4, 0, 0.4)], [[0.5, 1], [1, 1], [1, 0.5]],
                       atol=0.01)


@pytest.mark.parametrize("scene", ["saturn", "saturn-unlit", "red-moon"])
def test_the_calibrated_model_agrees_with_exact_paths(scene):
    """In blocks of 4x4 pixels. The levels are displayed ones, so that the ringlit night counts."""
    default, exact = (render(scene, "--size", "64x36", "--spp", 256, *options, suffix=".png")
                      .reshape(9, 4, 16, 4, 3).mean((1, 3)) for options in ([], ["--exact"]))
    print(f"{scene}: {default.mean() / exact.mean() - 1:+.2%}, worst {np.abs(default - exact).max():.1f}")
    assert default.mean() == pytest.approx(exact.mean(), rel=0.01) and np.abs(default - exact).max() < 5
