"""Time to an equal error against Blender Cycles, on the same scenes and cores. Run bench/cycles."""
import argparse
import copy
import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

from penumbra_runs import ROOT, Json, bench_tracer, penumbra
from pfm import Pixels, read_pfm

# Small, since Cycles needs minutes among clouds even so. That counts Penumbra's probes against it.
SIZES_PX = {"air": 256, "clouds": 128, "mapped-low-orbit": 64, "airless-eclipse": 256}
SHORTEST_TIMED_S = 0.2  # Below this, subtracting Blender's start-up leaves mostly jitter.
MOST_ROUNDS = 5
MOST_GROWTH = 8  # Of the time, from one round to the next.

# The step sizes that Cycles may choose from, for the air and then the clouds, finest first. The last is
# longer than any ray in the air, so that a longer one would change nothing.
CLOUDY_STEPS_KM: list[list[float]] = [[8, 4], [32, 8], [32, 32], [128, 128], [512, 512], [4096, 4096]]
STEPS_KM: dict[str, list[list[float]]] = {
    "air": [[8], [32], [64], [128], [256], [1024], [4096]],
    "clouds": CLOUDY_STEPS_KM,
    "mapped-low-orbit": CLOUDY_STEPS_KM,
    "airless-eclipse": [[]],
}


def run_cycles(scene: Json, size_px: int, steps_km: list[float], first_spp: int, seconds: float,
               folder: Path) -> list[Json]:
    """Doubles the samples until a render takes that long. A new step size needs a new Blender."""
    job = folder / "job.json"
    job.write_text(json.dumps({"scene": scene, "assets": str(ROOT / "assets"), "size_px": size_px,
                               "steps_km": steps_km, "first_spp": first_spp, "seconds": seconds}))
    subprocess.run(["blender", "--background", "--factory-startup", "--python-exit-code", "1", "--python",
                    str(ROOT / "bench" / "cycles_scene.py"), "--", str(job)], check=True,
                   stdout=subprocess.DEVNULL, env={"PATH": "/usr/bin:/bin", "HOME": str(folder)})
    renders: list[Json] = json.loads(job.read_text())["renders"]
    return renders


def between_points(rows: list[Json], known: str, value: float, wanted: str) -> float | None:
    """From `seconds` to `mse` or back, on a straight line in logarithms. None past the measured points."""
    points = np.log(sorted((row[known], row[wanted]) for row in rows))
    if len(points) < 2 or not points[0, 0] <= math.log(value) <= points[-1, 0]:
        return None
    return math.exp(float(np.interp(math.log(value), points[:, 0], points[:, 1])))


def disagreement(picture: Pixels, reference: Pixels) -> Json:
    """Relative differences of each channel's mean, and the worst among the bright cells of a 4x4 grid."""
    def cells(image: Pixels) -> Pixels:
        means: Pixels = image.reshape(4, len(image) // 4, 4, -1, 3).mean((1, 3))
        return means

    bright = cells(reference) > 0.2 * cells(reference).max()
    ratios = cells(picture)[bright] / cells(reference)[bright] - 1
    return {"mean": (picture.mean((0, 1)) / reference.mean((0, 1)) - 1).tolist(),
            "worst_cell": float(ratios[np.abs(ratios).argmax()])}


def converge(scene: Json, size: str, seconds: float, folder: Path) -> Path:
    """Penumbra's picture with no approximation."""
    path, picture = folder / "exact.json", folder / "converged.pfm"
    path.write_text(json.dumps(scene))
    penumbra("render", path, "--exact", "--size", size, "--seconds", seconds,
             "--spp", 1 << 18, "--seed", 999, "-o", picture)
    return picture


def with_grey_air(scene: Json) -> Json:
    """A control for the check of agreement: Cycles 3.4 is biased where extinction has a colour."""
    grey = copy.deepcopy(scene)
    gas = grey["bodies"][0]["atmosphere"]["components"][0]
    gas["scattering"] = [max(gas["scattering"])] * 3
    return grey


def extend_trial(trial: Json, scene: Json, seconds: float, reference: Pixels, folder: Path) -> float:
    """Measures one step size up to that time, going on from its last render, and gives its error then."""
    run = trial["run"]
    if not run or run[-1]["seconds"] < seconds:
        doublings = max(int(math.log2(seconds / run[-1]["seconds"])), 1) if run else 0
        first_spp = run[-1]["spp"] << doublings if run else 1
        run += [{"spp": row["spp"], "seconds": row["seconds"],
                 "mse": float(np.mean((read_pfm(Path(row["file"])) - reference) ** 2))}
                for row in run_cycles(scene, len(reference), trial["steps_km"], first_spp, seconds, folder)
                if row["seconds"] > SHORTEST_TIMED_S]
    error = between_points(run, "seconds", seconds, "mse") or math.inf
    print(f"  Cycles, steps of {trial['steps_km']} km: {error:.3g} at {seconds:.0f} s", file=sys.stderr)
    return error


def best_cycles(scene: Json, steps: list[list[float]], seconds: float, worst_error: float, reference: Pixels,
                folder: Path) -> Json:
    """The step with the least error after that time, or after as much longer as brings it under the worst."""
    trials: list[Json] = [{"steps_km": steps_km, "run": []} for steps_km in steps]
    rivals = trials
    for _ in range(MOST_ROUNDS):
        errors = [extend_trial(trial, scene, seconds, reference, folder) for trial in rivals]
        error = min(errors)
        best = trials.index(rivals[errors.index(error)])
        if error <= worst_error:
            return {**trials[best], "seconds": seconds, "mse": error, "tried": trials}
        if math.isfinite(error):
            rivals = trials[max(best - 1, 0):best + 1]  # A longer render favours a finer step.
        seconds *= min(1.5 * error / worst_error, MOST_GROWTH)
    raise SystemExit("Cycles did not reach the error of Penumbra's first sample; give it more --seconds")


def compare(name: str, seconds: float, folder: Path) -> Json:
    path = ROOT / "bench" / "scenes" / f"{name}.json"
    scene, steps = json.loads(path.read_text()), STEPS_KM[name]
    size = f"{SIZES_PX[name]}x{SIZES_PX[name]}"
    converged = converge(scene, size, 12 * seconds, folder)
    reference = read_pfm(converged)

    probe = bench_tracer(path, "--size", size, "--spp", 16, "--repeats", 1)
    samples = 1 << max(math.ceil(math.log2(16 * seconds / probe["wall_s"]["median"])), 1)
    ours = bench_tracer(path, "--reference", converged, "--spp", samples, "--repeats", 1)["convergence"]
    print(f"{name}: Penumbra's first sample has {ours[0]['mse']:.3g}", file=sys.stderr)
    cycles = best_cycles(scene, steps, seconds, ours[0]["mse"], reference, folder)
    our_seconds = between_points(ours, "mse", cycles["mse"], "seconds")
    if our_seconds is None:
        raise SystemExit(f"{name}: Penumbra did not reach Cycles' error in the time that was measured")

    def cycles_minus_penumbra(checked: Json, picture: Pixels) -> Json:
        render = run_cycles(checked, len(picture), steps[0], 1, 2 * seconds, folder)[-1]
        return disagreement(read_pfm(Path(render["file"])), picture)

    differences = {"scene": cycles_minus_penumbra(scene, reference)}
    if "atmosphere" in scene["bodies"][0]:
        grey = with_grey_air(scene)
        grey_reference = read_pfm(converge(grey, size, seconds, folder))
        differences["with_grey_air"] = cycles_minus_penumbra(grey, grey_reference)

    return {"scene": name, "size": size, "mse": cycles["mse"], "penumbra_seconds": our_seconds,
            "cycles_seconds": cycles["seconds"], "time_ratio": cycles["seconds"] / our_seconds,
            "cycles_steps_km": cycles["steps_km"], "penumbra": ours, "cycles": cycles["run"],
            "cycles_tried": cycles["tried"], "cycles_minus_penumbra": differences}


def plot(results: list[Json], path: Path) -> None:
    figure, axes = plt.subplots(1, len(results), figsize=(3.6 * len(results), 3.4), squeeze=False,
                                layout="constrained")
    for result, panel in zip(results, axes[0]):
        for key, label, color in (("cycles", "Cycles", "#e07b39"), ("penumbra", "Penumbra", "#2a6fb0")):
            panel.loglog([row["seconds"] for row in result[key]], [row["mse"] for row in result[key]], "o-",
                         color=color, label=label, markersize=3.5)
        panel.axhline(result["mse"], color="0.6", linewidth=0.8, linestyle="--")
        panel.set(title=f"{result['scene']}: {result['time_ratio']:.0f}×", xlabel="seconds")
        panel.grid(alpha=0.25)
    axes[0][0].set_ylabel("mean squared error")
    axes[0][0].legend(frameon=False)
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenes", nargs="*", default=list(STEPS_KM), help=", ".join(STEPS_KM))
    parser.add_argument("--seconds", type=float, default=2, help="Cycles' time, at the least")
    parser.add_argument("--plot", type=Path, default=Path("error-against-time.png"))
    arguments = parser.parse_args()
    results = []
    for name in arguments.scenes:
        if name not in STEPS_KM:
            parser.error(f"no scene is named {name}")
        with tempfile.TemporaryDirectory() as folder:
            results.append(compare(name, arguments.seconds, Path(folder)))
        print(f"{name}: Cycles takes {results[-1]['time_ratio']:.1f} times as long", file=sys.stderr)
    plot(results, arguments.plot)
    print(json.dumps({"devices": penumbra("info")["devices"], "results": results}, indent=1))


if __name__ == "__main__":
    main()
