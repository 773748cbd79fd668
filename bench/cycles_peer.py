"""Penumbra's efficiency against Blender Cycles', on the same scenes and cores. Run it through bench/cycles."""
import argparse
import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray

from penumbra_runs import ROOT, Json, bench_tracer, penumbra

SIZE_PX = 256
Pixels = NDArray[np.float64]

# The step sizes that Cycles may choose from, for the air and then the clouds, finest first.
STEPS_KM: dict[str, list[list[float]]] = {
    "air": [[4], [8], [16], [32], [64]],
    "clouds": [[8, 2], [8, 8], [16, 4], [16, 16], [32, 32]],
    "airless-eclipse": [[]],
}


def read_pfm(path: Path) -> Pixels:
    data = path.read_bytes()[-SIZE_PX * SIZE_PX * 12:]
    return np.frombuffer(data, "<f4").reshape(SIZE_PX, SIZE_PX, 3).astype(np.float64)


def run_cycles(scene: Json, runs: list[Json], folder: Path) -> list[Json]:
    job = folder / "job.json"
    job.write_text(json.dumps({"scene": scene, "assets": str(ROOT / "assets"), "size_px": SIZE_PX, "runs": runs}))
    subprocess.run(["blender", "--background", "--factory-startup", "--python-exit-code", "1", "--python",
                    str(ROOT / "bench" / "cycles_scene.py"), "--", str(job)], check=True,
                   stdout=subprocess.DEVNULL, env={"PATH": "/usr/bin:/bin", "HOME": str(folder)})
    finished: list[Json] = json.loads(job.read_text())["runs"]
    return finished


def interpolate_logs(x: float, xs: list[float], ys: list[float]) -> float:
    """Between error and time, either way round. Past the ends, one is taken as inverse to the other."""
    held = min(max(x, xs[0]), xs[-1])
    return math.exp(float(np.interp(math.log(held), np.log(xs), np.log(ys)))) * held / x


def error_after(rows: list[Json], seconds: float) -> float:
    return interpolate_logs(seconds, [row["seconds"] for row in rows], [row["mse"] for row in rows])


def time_to_reach(rows: list[Json], error: float) -> float:
    rising = sorted(rows, key=lambda row: float(row["mse"]))
    return interpolate_logs(error, [row["mse"] for row in rising], [row["seconds"] for row in rising])


def disagreement(picture: Pixels, reference: Pixels) -> Json:
    """Relative differences of each channel's mean, and the worst among the bright cells of a 4x4 grid."""
    def cells(image: Pixels) -> Pixels:
        means: Pixels = image.reshape(4, SIZE_PX // 4, 4, SIZE_PX // 4, 3).mean((1, 3))
        return means

    bright = cells(reference) > 0.2 * cells(reference).max()
    ratios = cells(picture)[bright] / cells(reference)[bright] - 1
    return {"mean": (picture.mean((0, 1)) / reference.mean((0, 1)) - 1).tolist(),
            "worst_cell": float(ratios[np.abs(ratios).argmax()])}


def compare(name: str, seconds: float, folder: Path) -> Json:
    path = ROOT / "bench" / "scenes" / f"{name}.json"
    scene = json.loads(path.read_text())
    exact = ["--set", "bodies.planet.clouds.0.exact=true"] if "clouds" in scene["bodies"][0] else []
    converged = folder / "converged.pfm"
    penumbra("render", path, "--size", f"{SIZE_PX}x{SIZE_PX}", "--seconds", 24 * seconds, "--spp", 1 << 18,
             "--seed", 999, "-o", converged, *exact)
    reference = read_pfm(converged)

    probe = bench_tracer(path, "--size", f"{SIZE_PX}x{SIZE_PX}", "--spp", 64, "--repeats", 1)
    samples = 1 << math.ceil(math.log2(64 * seconds / probe["wall_s"]["median"]))
    ours = bench_tracer(path, "--reference", converged, "--spp", samples, "--repeats", 1)

    runs = run_cycles(scene, [{"steps_km": steps, "first_spp": 1, "seconds": seconds} for steps in STEPS_KM[name]], folder)
    for run in runs:
        run["renders"] = [row for row in run["renders"] if row["seconds"] > 0.05]
        for row in run["renders"]:
            row["mse"] = float(np.mean((read_pfm(Path(row.pop("file"))) - reference) ** 2))
    best = min(runs, key=lambda run: error_after(run["renders"], seconds))

    finest = runs[0]["renders"][-1]
    long_run = {"steps_km": STEPS_KM[name][0], "seconds": 1e-9,
                "first_spp": math.ceil(finest["spp"] * 8 * seconds / finest["seconds"])}
    long_render = run_cycles(scene, [long_run], folder)[0]["renders"][0]

    their_error = error_after(best["renders"], seconds)
    return {"scene": name, "seconds": seconds, "penumbra": ours["convergence"], "cycles": best["renders"],
            "penumbra_paths_per_s": ours["paths_per_s"], "cycles_steps_km": best["steps_km"],
            "cycles_error_by_step": {str(run["steps_km"]): error_after(run["renders"], seconds) for run in runs},
            "cycles_minus_penumbra": disagreement(read_pfm(Path(long_render["file"])), reference),
            "efficiency_ratio": their_error / error_after(ours["convergence"], seconds),
            "time_ratio": seconds / time_to_reach(ours["convergence"], their_error)}


def plot(results: list[Json], path: Path) -> None:
    figure, axes = plt.subplots(1, len(results), figsize=(3.6 * len(results), 3.4), squeeze=False, layout="constrained")
    for result, panel in zip(results, axes[0]):
        for key, label, color in (("cycles", "Cycles", "#e07b39"), ("penumbra", "Penumbra", "#2a6fb0")):
            panel.loglog([row["seconds"] for row in result[key]], [row["mse"] for row in result[key]], "o-",
                         color=color, label=label, markersize=3.5)
        panel.axvline(result["seconds"], color="0.6", linewidth=0.8, linestyle="--")
        panel.set(title=f"{result['scene']}: {result['efficiency_ratio']:.0f}×", xlabel="seconds")
        panel.grid(alpha=0.25)
    axes[0][0].set_ylabel("mean squared error")
    axes[0][0].legend(frameon=False)
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenes", nargs="*", default=list(STEPS_KM), help=", ".join(STEPS_KM))
    parser.add_argument("--seconds", type=float, default=4, help="the time at which errors are compared")
    parser.add_argument("--plot", type=Path, default=Path("error-against-time.png"))
    arguments = parser.parse_args()
    results = []
    for name in arguments.scenes:
        if name not in STEPS_KM:
            parser.error(f"no scene is named {name}")
        with tempfile.TemporaryDirectory() as folder:
            results.append(compare(name, arguments.seconds, Path(folder)))
        print(f"{name}: {results[-1]['efficiency_ratio']:.1f} times Cycles' efficiency", file=sys.stderr)
    plot(results, arguments.plot)
    print(json.dumps({"devices": penumbra("info")["devices"], "results": results}, indent=1))


if __name__ == "__main__":
    main()
