"""Shards of the samples, and merge."""
import signal

import numpy as np
import pytest
from PIL import Image

from exporting import decode, report, rms, started, wait_until, write_scene
from harness import read_pfm, run

PICTURE = ("render", "scene.json", "--size", "48x32", "--spp", 50, "--transparent", "--exposure", 1)
PARTS = ("1.part", "2.part", "3.part")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = write_scene(tmp_path_factory.mktemp("shards")).parent
    for shard in (1, 2, 3):
        run(*PICTURE, "--layers", "albedo", "--shard", f"{shard}/3", "--checkpoint", f"{shard}.part",
            cwd=folder)
    return folder


@pytest.fixture(autouse=True)
def inside(folder, monkeypatch):
    monkeypatch.chdir(folder)


def test_merged_parts_equal_the_single_render(folder):
    run(*PICTURE, "--layers", "albedo", "-o", "single.exr")
    assert report("merge", *PARTS, "-o", "merged.exr")["spp"] == 50
    for read in (["gbrapf32le"], ["gbrpf32le", "-layer", "albedo"]):
        single, merged = (decode(name, 48, 32, *read) for name in ("single.exr", "merged.exr"))
        assert single.any()
        np.testing.assert_allclose(merged, single, rtol=1e-5, atol=1e-9)
    run("merge", *PARTS[::-1], "--tile-rows", 8, "-o", "reversed.exr")
    assert (folder / "reversed.exr").read_bytes() == (folder / "merged.exr").read_bytes()


def test_merge_keeps_the_display_settings():
    run(*PICTURE, "-o", "single.png")
    run("merge", *PARTS, "-o", "merged.png")
    single, merged = (Image.open(name) for name in ("single.png", "merged.png"))
    assert np.abs(np.asarray(single, int) - np.asarray(merged, int)).max() <= 1
    assert merged.info == single.info


def test_shards_can_stop_by_noise():
    command = ("render", "scene.json", "--size", "48x32", "--noise", 0.01)
    for shard in (1, 2):
        run(*command, "--shard", f"{shard}/2", "--checkpoint", f"noise-{shard}.part", "-o", f"{shard}.pfm")
    assert rms(read_pfm("1.pfm") - read_pfm("2.pfm")) > 0
    assert 0.005 < report("merge", "noise-1.part", "noise-2.part", "-o", "noise.pfm")["noise"] < 0.0115


def refusal(folder, *parts):
    errors = run("merge", *parts, "-o", "refused.png", status=2).stderr
    assert not (folder / "refused.png").exists()
    return errors


def test_missing_and_repeated_parts_are_named(folder):
    assert "part 2/3 is missing" in refusal(folder, "1.part", "3.part")
    assert "parts 1/3, 3/3 are missing" in refusal(folder, "2.part")
    assert "4.part: cannot read it" in refusal(folder, *PARTS, "4.part")
    (folder / "copy.part").write_bytes((folder / "2.part").read_bytes())
    assert "copy.part: part 2/3 is repeated: 2.part" in refusal(folder, *PARTS, "copy.part")
    (folder / "cut.part").write_bytes((folder / "2.part").read_bytes()[:-9])
    assert "cut.part: this checkpoint is damaged" in refusal(folder, "1.part", "cut.part", "3.part")


@pytest.mark.parametrize("options, cause", [
    (["--seed", 4], "--seed 4"), (["--set", "camera.fov=30"], "another scene"), (["--spp", 60], "--spp 60"),
    (["--shard", "1/2"], "shard 1/2"),
])
def test_a_foreign_part_is_named_even_when_it_comes_first(folder, tmp_path, options, cause):
    foreign = tmp_path / "foreign.part"
    run(*PICTURE, "--shard", "1/3", "--checkpoint", foreign, *options)
    errors = refusal(folder, foreign, "2.part", "3.part")
    assert f"{foreign}: not a part of the same render" in errors and cause in errors


def test_an_unfinished_part_is_named(folder):
    with started(*PICTURE, "--spp", 1000000, "--shard", "1/2", "--checkpoint", "slow.part",
                 "--save-every", 0.01) as process:
        wait_until((folder / "slow.part").exists, process)
        process.send_signal(signal.SIGTERM)
        assert process.wait() == 130
    assert "slow.part: part 1/2 is unfinished" in refusal(folder, "slow.part")
