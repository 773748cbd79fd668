#!/usr/bin/python3
"""How far the default picture is from --exact, in linear luminance: over the frame, and in its worst ninth.

The mean of several seeds shows the bias; one seed has the calibration's noise as well. The noise of --exact
is found from the difference between two seeds.
"""
import argparse
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from efficiency import VIEWS, scene_file
from penumbra_runs import penumbra
from pfm import read_pfm

LUMINANCE = (0.2126, 0.7152, 0.0722)


def ninths(scene: Path, size: str, *options: object) -> NDArray[np.float64]:
    with tempfile.TemporaryDirectory() as folder:
        picture = Path(folder, "picture.pfm")
        penumbra("render", scene, "--size", size, *options, "-o", picture)
        rows = np.array_split(read_pfm(picture) @ LUMINANCE, 3)
    return np.array([part.mean() for row in rows for part in np.array_split(row, 3, axis=1)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenes", nargs="*", default=VIEWS, help="names or files")
    parser.add_argument("--size", default="96x54")
    parser.add_argument("--spp", type=int, default=256)
    parser.add_argument("--exact-spp", type=int, default=64, help="for each of two seeds")
    parser.add_argument("--seeds", type=int, default=3, help="of the default")
    arguments = parser.parse_args()
    print("| Scene | Frame | Worst ninth | The same in single seeds | Noise of `--exact`: RMS over ninths |\n"
          "|---|--:|--:|--:|--:|")
    for scene in map(scene_file, arguments.scenes):
        seeds = np.array([ninths(scene, arguments.size, "--spp", arguments.spp, "--seed", seed)
                          for seed in range(arguments.seeds)])
        default = seeds.mean(0)
        first, second = (ninths(scene, arguments.size, "--exact", "--spp", arguments.exact_spp, "--seed",
                                seed) for seed in (1, 2))
        exact = (first + second) / 2
        lit = exact > 0
        errors = default[lit] / exact[lit] - 1
        singles = np.abs(seeds[:, lit] / exact[lit] - 1).max(1)
        noise = np.sqrt(np.mean(((first - second)[lit] / (2 * exact[lit])) ** 2))
        print(f"| `{scene.stem}` | {default.sum() / exact.sum() - 1:+.1%} | {max(errors, key=abs):+.1%} "
              f"| {singles.min():.1%} to {singles.max():.1%} | {noise:.1%} |", flush=True)


if __name__ == "__main__":
    main()
