#!/usr/bin/python3
"""Times the viewer in its real window: the first picture, and frames a second while dragging.

Usage: bench/viewer.py [PENUMBRA [SCENE]]

It starts a private Xvfb and drives the window with xdotool. The first run fills the driver's shader cache
and is not counted. It prints the table for docs/viewer.md.
"""
import json
import math
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

RUNS = 5
DRAG_S = 6.0
MOVES_PER_S = 60
FIGURES = {"first_picture_seconds": "First picture on both sides, s",
           "moving_frames_per_second": "Frames a second while dragging",
           "moving_pairs_per_second": "Those in which both sides are new"}


def xdotool(*command: object) -> str:
    return subprocess.run(["xdotool", *map(str, command)], capture_output=True, text=True).stdout.strip()


def await_window(viewer: "subprocess.Popen[str]", state: str) -> str:
    while not (window := xdotool("search", "--onlyvisible", "--name", f" - {state} - Penumbra$")):
        if viewer.poll() is not None:
            sys.exit("the viewer stopped")
        time.sleep(0.5)
    return window


def drag(window: str) -> None:
    """To and fro over the day side, away from the wipe."""
    moves: list[object] = []
    for i in range(int(DRAG_S * MOVES_PER_S)):
        angle = 2 * math.pi * i / (3 * MOVES_PER_S)
        moves += ["mousemove", 900 + round(90 * math.sin(angle)), 300 + round(40 * math.cos(angle)),
                  "sleep", 1 / MOVES_PER_S]
    xdotool("windowmove", window, 0, 0, "windowfocus", window, "mousemove", 900, 340, "mousedown", 1, *moves,
            "mouseup", 1)


def measure(program: str, scene: str) -> Any:
    with subprocess.Popen([program, "view", scene, "--size", "1280x720", "--spp", "2", "--json"], text=True,
                          stdout=subprocess.PIPE) as viewer:
        try:
            drag(await_window(viewer, "done"))
            xdotool("key", "Escape")
            return json.loads(viewer.communicate(timeout=60)[0])
        finally:
            viewer.kill()


def main(program: str = str(Path(__file__).resolve().parents[1] / "build" / "penumbra"),
         scene: str = "earth") -> None:
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x720x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            os.environ["DISPLAY"] = ":" + server.stdout.readline().strip()
            reports = [measure(program, scene) for _ in range(RUNS + 1)][1:]
        finally:
            server.terminate()
    print(f"`{scene}` at 1280×720 under Xvfb, on {reports[0]['device']} with {os.cpu_count()} cores:\n")
    print(f"| Measure | Median of {RUNS} runs | Range |\n|---|--:|--:|")
    for key, name in FIGURES.items():
        values = [report[key] for report in reports]
        print(f"| {name} | {statistics.median(values):.1f} | {min(values):.1f} to {max(values):.1f} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
