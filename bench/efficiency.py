#!/usr/bin/python3
"""The tracer's efficiency against release 1.0's: 1 / (variance of display values x CPU seconds of tracing).

Both programs render the same scene file, each with its own presets and assets, and with no denoiser. The
variance is between seeds, of sRGB values from 0 to 1. Start-up is what a render costs beyond its samples.
"""
import argparse
import itertools
import resource
import statistics
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from PIL import Image, ImageStat

from penumbra_runs import PENUMBRA, ROOT, Json, penumbra

RELEASE_COMMIT = "6378e559950e544c4ae1ce271490004b89c83fbb"
SCENE_FOLDERS = (ROOT / "assets" / "scenes", ROOT / "bench" / "scenes")
VIEWS = ("earth", "low-orbit", "under-cloud", "totality")
LEAST_TRACING_S = 1.5  # Less than this is lost in the scatter of start-up.
MOST_SAMPLES = 16384


@dataclass
class Measurement:
    samples: int
    variance: float
    tracing_s: float
    startup_s: float
    mean_level: float

    @property
    def cost(self) -> float:
        return self.variance * self.tracing_s

    def cells(self) -> str:
        return (f"{self.samples} | {self.mean_level:.3f} | {self.variance ** 0.5:.3%} | "
                f"{self.tracing_s:.2f} | {self.startup_s:.2f} | {1 / self.cost if self.cost else 0:.4g}")


def build_release() -> Path:
    folder = PENUMBRA.resolve().parent / "release-1.0"
    program = folder / "build" / "penumbra"
    if not program.exists():
        folder.mkdir(exist_ok=True)
        for command in (["git", "-C", str(ROOT), "archive", "-o", str(folder / "source.tar"), RELEASE_COMMIT],
                        ["tar", "-xf", "source.tar"],
                        ["cmake", "-S", ".", "-B", "build", "-G", "Ninja", "-DBUILD_TESTING=OFF"],
                        ["cmake", "--build", "build"]):
            subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return program


def scene_file(name: str) -> Path:
    for path in (Path(name), *(folder / f"{name}.json" for folder in SCENE_FOLDERS)):
        if path.is_file():
            return path
    raise SystemExit(f"{name}: neither a file, a bundled scene, nor a scene of bench/scenes")


def reads(program: Path, scene: Path) -> bool:
    return subprocess.run([str(program), "info", str(scene)], capture_output=True).returncode == 0


def children_cpu_s() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(program: Path, options: list[object], samples: int, seeds: int, may_add: bool) -> Measurement:
    with tempfile.TemporaryDirectory() as folder:
        pictures = [Path(folder, f"{seed}.png") for seed in range(seeds)]

        def render(count: int, seed: int, *more: object) -> tuple[float, Json]:
            before_s = children_cpu_s()
            report = penumbra("render", *options, "--spp", count, "--seed", seed, "--bit-depth", 16,
                              "--save-every", 1e6, *more, "-o", pictures[seed], program=program)
            return children_cpu_s() - before_s, report

        one_sample_s = min(render(1, 0)[0] for _ in range(3))  # The first may have to compile.
        first_s, report = render(samples, 0)
        while may_add and first_s - one_sample_s < LEAST_TRACING_S and samples < MOST_SAMPLES:
            samples *= 4
            first_s, report = render(samples, 0)
        # One exposure for all seeds, or the meter's own scatter would count as noise.
        others_s = [render(samples, seed, "--exposure", report["exposure"])[0] for seed in range(1, seeds)]
        sample_s = (statistics.mean([first_s, *others_s]) - one_sample_s) / (samples - 1)
        variance = statistics.mean(penumbra("diff", a, b)["rmse"] ** 2 / 2
                                   for a, b in itertools.combinations(pictures, 2))
        level = statistics.mean(ImageStat.Stat(Image.open(pictures[0]).convert("RGB")).mean) / 255
    return Measurement(samples, variance, sample_s * samples, one_sample_s - sample_s, level)


def ratio(new: Measurement, old: Measurement) -> str:
    return f"{old.cost / new.cost:.2f}x" if min(old.cost, new.cost) > 0 else "too little to measure"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenes", nargs="*", help=f"names or files; by default {', '.join(VIEWS)}")
    parser.add_argument("--others", action="store_true", help="every bundled scene but those")
    parser.add_argument("--release", type=Path, metavar="PROGRAM", help="a built 1.0; else one is built")
    parser.add_argument("--alone", action="store_true", help="leave 1.0 out")
    parser.add_argument("--size", default="192x108")
    parser.add_argument("--spp", type=int, default=64, help="more are taken of a scene that is quick")
    parser.add_argument("--seeds", type=int, default=2)
    parser.add_argument("--set", action="append", default=[], metavar="PATH=VALUE")
    arguments = parser.parse_args()
    if arguments.spp < 2 or arguments.seeds < 2:
        parser.error("--spp and --seeds must be at least 2")
    others = sorted(path.stem for path in SCENE_FOLDERS[0].glob("*.json") if path.stem not in VIEWS)
    scenes = [scene_file(name) for name in arguments.scenes + (others if arguments.others else []) or VIEWS]
    release = None if arguments.alone else arguments.release or build_release()

    print(f"On {penumbra('info')['devices'][0]['name']}, at {arguments.size}\n")
    print("| Scene | Program | Samples | Mean level | Noise | Tracing, CPU s | Start-up, CPU s | Efficiency "
          "| Against 1.0 |\n|---|---|--:|--:|--:|--:|--:|--:|--:|", flush=True)
    for scene in scenes:
        options: list[object] = [scene, "--size", arguments.size, *(f"--set={it}" for it in arguments.set)]
        old = None
        if release and reads(release, scene):
            old = measure(release, options, arguments.spp, arguments.seeds, True)
        if old:
            print(f"| `{scene.stem}` | 1.0 | {old.cells()} | |", flush=True)
        new = measure(PENUMBRA, options, old.samples if old else arguments.spp, arguments.seeds, not old)
        verdict = ratio(new, old) if old else "1.0 lacks its keys" if release else ""
        print(f"| `{scene.stem}` | this | {new.cells()} | {verdict} |", flush=True)


if __name__ == "__main__":
    main()
