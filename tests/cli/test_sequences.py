"""Numbered frames over time or date."""
import json
import re
import signal
import subprocess

import numpy as np
import pytest

from exporting import HAZY, report, started, wait_until, write_scene
from harness import ROOT, read_pfm, render, run

FLYBY = {**HAZY, "camera": {**HAZY["camera"], "keyframes": [
    {"time": 0, "position": [2, 0.5, 3]}, {"time": 2, "position": [4, 0, 0]},
    {"time": 4, "position": [2, 0, -3]}]}}
PICTURE = ("--size", "48x32", "--spp", 2)
SEQUENCE = ("render", "scene.json", *PICTURE, "--frames", 5, "--sweep", "time=0..4")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    write_scene(tmp_path, FLYBY)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def names(folder, pattern):
    return sorted(path.name for path in folder.glob(pattern))


def test_frames_follow_the_keyframes_and_the_sweeps(folder):
    run(*SEQUENCE, "--sweep", "sun.position=[100,10,0]..[100,50,0]", "-o", "f%03d.pfm")
    assert names(folder, "*.pfm") == [f"f00{frame}.pfm" for frame in range(1, 6)]
    second = render("scene.json", *PICTURE, "--set", "time=1", "--set", "sun.position=[100,20,0]")
    assert np.array_equal(read_pfm("f002.pfm"), second)
    at_key = render(HAZY, *PICTURE, "--set", "camera.position=[4,0,0]", "--set", "sun.position=[100,30,0]")
    assert np.array_equal(read_pfm("f003.pfm"), at_key) and not np.array_equal(second, at_key)


def test_frames_follow_the_date(folder):
    scene = {"version": 1, "date": "2024-01-01",
             "camera": {"on": "earth", "latitude": 0, "longitude": 0, "target": "moon", "fov": 0.7},
             "bodies": [{"name": "moon", "maps": None}], "sky": {"stars": 0}}
    write_scene(folder, scene)
    options = (*PICTURE, "--renderer", "raster")
    run("render", "scene.json", *options, "--frames", 3, "--sweep", "date=2024-04-14..2024-04-24T00:00Z",
        "-o", "m##.pfm")
    want = render("scene.json", *options, "--set", "date=2024-04-19")
    assert want.any() and np.abs(read_pfm("m02.pfm") - want).mean() < 1e-3 * want.mean()
    assert read_pfm("m01.pfm").sum() < 0.7 * want.sum(), "the Moon is waxing"


def test_finished_frames_are_skipped_and_shards_share_the_rest(folder):
    (folder / "f-0003.png").write_bytes(b"finished")
    first = report(*SEQUENCE, "-o", "f.png", "--shard", "1/2")
    assert [frame["frame"] for frame in first["frames"]] == [1, 5] and first["skipped"] == 1
    run(*SEQUENCE, "-o", "f.png", "--shard", "2/2")
    assert len(names(folder, "f-000?.png")) == 5 and (folder / "f-0003.png").read_bytes() == b"finished"


def test_an_interrupted_frame_is_not_taken_for_finished(folder):
    command = (*SEQUENCE, "--frames", 2, "--checkpoint", "f.part", "-o", "f.png")
    with started(*command, "--spp", 1000000, "--save-every", 0.01) as process:
        wait_until((folder / "f-0001.part").exists, process)
        process.send_signal(signal.SIGINT)
        assert process.wait() == 130
    assert names(folder, "f*") == ["f-0001.part"]
    assert "continuing from f-0001.part" in run(*command).stderr
    assert names(folder, "f*") == ["f-0001.png", "f-0002.png"]


def test_the_documented_ffmpeg_line_makes_a_video():
    line = re.search(r"^ffmpeg (.*\\\n)*.*$", (ROOT / "docs" / "export.md").read_text(), re.MULTILINE).group()
    run(*SEQUENCE, "--size", "49x33", "-o", "frame-%04d.png")
    subprocess.run(line, shell=True, check=True, capture_output=True)
    probe = ["ffprobe", "-count_frames", "-show_streams", "-of", "json", line.split()[-1]]
    stream, = json.loads(subprocess.run(probe, check=True, capture_output=True).stdout)["streams"]
    assert (stream["codec_name"], stream["pix_fmt"], stream["nb_read_frames"]) == ("h264", "yuv420p", "5")


@pytest.mark.parametrize("options, message", [
    (["--sweep", "time=0..1"], "needs --frames"),
    (["--frames", 3], "needs something to change"),
    (["--frames", 3, "--sweep", "time=5"], "expected PATH=FROM..TO"),
    (["--frames", 3, "--sweep", "time=0..[1,2]"], "same length"),
    (["--frames", 3, "--sweep", "date=2024-01-01..2024-01-02"], "date"),
    (["--frames", 3, "--sweep", "time=0..1", "--sweep", "time=1..2"], "swept twice"),
    (["--frames", 3, "--sweep", "bodies.planet.radius=1..5"], "frame 3"),
])
def test_a_bad_sequence_is_refused_before_any_frame(folder, options, message):
    assert message in run("render", "scene.json", *options, "-o", "f.png", status=2).stderr
    assert not names(folder, "f*")
