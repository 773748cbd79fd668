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

Case = tuple[object, str, int]  # A scene, a size and a number of samples.
BODY_LOOKS: dict[str, Json] = {"plain": {}, "mapped": {"preset": "moon"}, "with air": {"atmosphere": "earth"}}


def ratio(small: Case, large: Case) -> str:
    """The two take turns, so that a machine whose speed drifts slows both."""
    def seconds(scene: object, size: str, samples: int) -> float:
        case = bench_tracer(scene, "--size", size, "--spp", samples, "--repeats", 1)
        return float(case["wall_s"]["median"])

    ratios = sorted(seconds(*large) / seconds(*small) for _ in range(5))
    return f"{statistics.median(ratios):.2f} times the time, from {ratios[0]:.2f} to {ratios[-1]:.2f}"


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

        base = ("earth", "400x225", 8)
        print("Ten times the pixels:", ratio(base, ("earth", "1265x711", 8)))
        print("Ten times the samples:", ratio(base, ("earth", "400x225", 80)))

        few, many = folder / "few.json", folder / "many.json"
        for label, looks in BODY_LOOKS.items():
            few.write_text(json.dumps(grid_of_bodies(2, 1, looks)))
            many.write_text(json.dumps(grid_of_bodies(8, 4, looks)))
            print(f"32 bodies against 2, {label}:", ratio((few, "1280x640", 16), (many, "1280x640", 16)))


if __name__ == "__main__":
    main()
