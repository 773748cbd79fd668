"""Stop rules, adaptive sampling, progress and the refreshed output."""
import json
import os
import pty
import re
import signal

import numpy as np
import pytest
from PIL import Image

from exporting import relative_error, report, started, wait_until, write_scene
from harness import read_pfm, render, run

# Most of this view is calm sky, which adaptive sampling should leave alone.
VIEW = ("--size", "96x64", "--set", "camera.fov=70")
ENDLESS = (*VIEW, "--spp", 1000000)


@pytest.fixture(scope="module")
def scene(tmp_path_factory):
    return write_scene(tmp_path_factory.mktemp("stopping"))


def test_one_seed_gives_the_same_bytes_and_another_does_not(scene):
    first, again, other = (render(scene, *VIEW, "--spp", 5, "--seed", seed) for seed in (1, 1, 2))
    assert np.array_equal(first, again) and not np.array_equal(first, other)


def test_the_first_stop_reached_wins(scene, tmp_path):
    command = ("render", scene, "-o", tmp_path / "a.pfm")
    assert report(*command, *VIEW, "--spp", 37, "--seconds", 1000, "--noise", 1e-5)["spp"] <= 37
    assert report(*command, *VIEW, "--spp", 37, "--seconds", 1000)["spp"] == 37
    timed = report(*command, *ENDLESS, "--seconds", 0.3)
    assert timed["seconds"] >= 0.3 and timed["spp"] < 1000000


def test_no_time_at_all_still_samples_every_pixel(scene):
    corners = render(scene, "--size", "320x200", "--tile-rows", 16, "--seconds", 0.001)[::199, ::319]
    assert corners.min() > 0


def test_noise_target_is_met_with_fewer_samples_than_even_sampling(scene, tmp_path):
    goal, converged = 0.015, render(scene, *VIEW, "--spp", 1024, "--seed", 99)
    adaptive = report("render", scene, *VIEW, "--noise", goal, "-o", tmp_path / "a.pfm")
    assert 0.7 * goal < adaptive["noise"] <= goal
    error = relative_error(read_pfm(tmp_path / "a.pfm"), converged)
    assert error <= goal
    even = report("render", scene, *VIEW, "--spp", round(adaptive["spp"]), "-o", tmp_path / "b.pfm")
    assert even["noise"] > 1.2 * goal
    assert relative_error(read_pfm(tmp_path / "b.pfm"), converged) > 1.2 * error


def test_progress_is_plain_lines_in_a_log(scene, tmp_path):
    log = run("render", scene, *ENDLESS, "--seconds", 1.5, "-o", tmp_path / "a.png").stderr
    assert re.search(r"^ *\d+% +[\d.]+ spp, noise [\d.]+%, \d:\d\d, \d:\d\d left$", log, re.MULTILINE)
    assert "\x1b" not in log and "rendering on" in log


def test_progress_is_a_bar_on_a_terminal(scene, tmp_path):
    reader, terminal = pty.openpty()
    with started("render", scene, *ENDLESS, "-o", tmp_path / "a.png", stderr=terminal,
                 env={**os.environ, "TERM": "xterm"}):
        os.close(terminal)
        shown = b""
        while not re.search(rb"\[[#-]+\] +\d+% +[\d.]+ spp, noise [\d.]+%, \d:\d\d, [\d:]+ left\r", shown):
            shown += os.read(reader, 4096)
            assert len(shown) < 20000
    os.close(reader)


def test_output_is_refreshed_and_always_whole(scene, tmp_path):
    output = tmp_path / "a.png"
    seen = set()

    def look():
        if output.exists():
            with Image.open(output) as image:
                image.load()
                seen.add(json.loads(image.info["penumbra:settings"])["spp"])
        return len(seen) >= 4

    with started("render", scene, *ENDLESS, "--save-every", 0.001, "-o", output) as process:
        wait_until(look, process)
        process.send_signal(signal.SIGINT)
        assert process.wait() == 130
    assert list(tmp_path.iterdir()) == [output]
