"""Tiled pictures equal untiled ones, at any size."""
import numpy as np
import pytest
from PIL import Image

from exporting import write_scene
from harness import render, run

# The Sun is in view, just above a border between tiles.
TOWARDS_SUN = ("--set", "camera.position=[-4,-0.4,1.6]", "--set", "camera.target=[100,4,0]", "--set",
               "camera.fov=50")


@pytest.mark.parametrize("name, options", [
    ("glare.png", [*TOWARDS_SUN, "--spp", 4, "--bit-depth", 16, "--set", "display.auto_exposure=true"]),
    ("adaptive.png", ["--noise", 0.04, "--transparent"]),
    ("denoised.exr", ["--spp", 4, "--denoise"]),
    ("a.jpg", ["--spp", 2]),
    ("a.hdr", ["--spp", 2]),
    ("a.pfm", ["--spp", 2]),
])
def test_traced_tiles_give_the_same_bytes(tmp_path, name, options):
    command = ("render", write_scene(tmp_path), "--size", "117x75", *options)
    run(*command, "-o", tmp_path / name)
    run(*command, "-o", tmp_path / f"tiled-{name}", "--tile-rows", 8)
    assert (tmp_path / name).read_bytes() == (tmp_path / f"tiled-{name}").read_bytes()
    assert len(list(tmp_path.iterdir())) == 3, "no working file is left"


def test_the_denoiser_reaches_no_further_than_a_tiles_margin(tmp_path):
    command = ("render", write_scene(tmp_path), "--size", "21x523", "--spp", 4, "--denoise")
    run(*command, "-o", tmp_path / "whole.pfm")
    run(*command, "-o", tmp_path / "tiled.pfm", "--tile-rows", 24)
    assert (tmp_path / "whole.pfm").read_bytes() == (tmp_path / "tiled.pfm").read_bytes()


def test_glare_crosses_tile_borders(tmp_path):
    command = (write_scene(tmp_path), "--size", "117x75", "--spp", 4, "--tile-rows", 8, *TOWARDS_SUN)
    with_glare, without = (render(*command, "--set", f"display.glare={glare}", suffix=".png")
                           for glare in (1, 0))
    row, column = np.unravel_index(without.sum(axis=2).argmax(), without.shape[:2])
    for other_tile in (row - 10, row + 10):
        assert with_glare[other_tile, column].mean() > without[other_tile, column].mean() + 20


def test_raster_tiles_join(tmp_path):
    command = (write_scene(tmp_path), "--size", "117x75", "--renderer", "raster")
    whole, tiled = (render(*command, *option, suffix=".png") for option in ([], ["--tile-rows", 16]))
    assert whole.max() > 100 and np.array_equal(whole, tiled)


@pytest.mark.parametrize("renderer", ["trace", "raster"])
@pytest.mark.parametrize("width, height", [(32768, 8), (8, 16384), (1, 3)])
def test_extreme_sizes(tmp_path, renderer, width, height):
    fov = 30 * min(height / width, 1)
    run("render", write_scene(tmp_path), "--size", f"{width}x{height}", "--spp", 1, "--renderer", renderer,
        "--set", f"camera.fov={fov}", "-o", tmp_path / "a.png")
    pixels = np.asarray(Image.open(tmp_path / "a.png"))
    assert pixels.shape == (height, width, 3)
    assert pixels[height * 2 // 5:height * 3 // 5 + 1, width * 2 // 5:width * 3 // 5 + 1].mean() > 30
