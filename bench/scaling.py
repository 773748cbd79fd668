#!/usr/bin/env python3
"""How the tracer's time grows with pixels, samples and bodies, and its start-up time and peak memory."""
import json
import math
import resource
import statistics
import tempfile
import time
from pathlib import Path

from penumbra_runs import Json, bench_tracer, penumbra

BODY_LOOKS: dict[str, Json] = {"plain": {}, "mapped": {"preset": "moon"}, "with air": {"atmosphere": "earth"}}


def seconds(scene: object, size: str, samples: int) -> float:
    return float(bench_tracer(scene, "--size", size, "--spp", samples)["wall_s"]["median"])


def grid_of_bodies(columns: int, rows: int, looks: Json) -> Json:
    """Spheres that cover the same share of the picture however many there are, and light one another."""
    pitch = 4 / columns
    bodies = [{"name": f"body-{x}-{y}", "radius": 0.4 * pitch, "surface": {"albedo": 0.3}, **looks,
               "position": [(x + 0.5) * pitch - 2, (y + 0.5) * pitch - 1, 0]}
              for x in range(columns) for y in range(rows)]
    fov_deg = math.degrees(2 * math.atan(1 / 50))
    return {"camera": {"position": [0, 0, 50], "target": [0, 0, 0], "fov": fov_deg},
            "sun": {"position": [1e4, 0.5e4, 1e4], "radius": 70}, "bodies": bodies}


def start_up_seconds(output: Path) -> float:
    """From before the process starts until it has traced a few samples, written them and ended."""
    times = []
    for _ in range(6):
        start = time.perf_counter()
        penumbra("render", "earth", "--size", "64x36", "--spp", 1, "-o", output)
        times.append(time.perf_counter() - start)
    return statistics.median(times[1:])


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        start_up_s = start_up_seconds(folder / "first.pfm")
        penumbra("render", "earth", "--size", "1920x1080", "--spp", 4, "-o", folder / "earth.png")
        peak_mb = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * 1024 / 1e6
        print(f"Start to first sample of earth: {start_up_s:.2f} s")
        print(f"Peak memory, earth at 1920x1080: {peak_mb:.0f} MB")

        base = seconds("earth", "400x225", 16)
        print(f"Ten times the pixels: {seconds('earth', '1265x711', 16) / base:.2f} times the time")
        print(f"Ten times the samples: {seconds('earth', '400x225', 160) / base:.2f} times the time")

        for label, looks in BODY_LOOKS.items():
            times = []
            for columns, rows in ((2, 1), (8, 4)):
                (folder / "grid.json").write_text(json.dumps(grid_of_bodies(columns, rows, looks)))
                times.append(seconds(folder / "grid.json", "1280x640", 8))
            print(f"32 bodies against 2, {label}: {times[1] / times[0]:.2f} times the time")


if __name__ == "__main__":
    main()
