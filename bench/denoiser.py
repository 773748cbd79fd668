#!/usr/bin/python3
"""The RMS error of traced pictures against a converged one, without and with --denoise."""
import argparse
import tempfile
from pathlib import Path

from penumbra_runs import penumbra


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenes", nargs="*", default=["earth", "saturn"])
    parser.add_argument("--size", default="320x180")
    parser.add_argument("--reference-spp", type=int, default=1024)
    arguments = parser.parse_args()
    print("| Scene | Samples | RMSE | Denoised | FLIP | Denoised |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        reference, picture = Path(folder, "reference.png"), Path(folder, "picture.png")
        for scene in arguments.scenes:
            render = ("render", scene, "--size", arguments.size, "--bit-depth", 16)
            penumbra(*render, "--spp", arguments.reference_spp, "--seed", 1, "-o", reference)
            for samples in (8, 64):
                scores = []
                for options in ((), ("--denoise",)):
                    penumbra(*render, "--spp", samples, *options, "--checkpoint", Path(folder, "part"), "-o",
                             picture)
                    scores.append(penumbra("diff", reference, picture))
                cells = [f"{score[name]:.4f}" for name in ("rmse", "flip") for score in scores]
                print(f"| `{scene}` | {samples} | {' | '.join(cells)} |", flush=True)
            Path(folder, "part").unlink()


if __name__ == "__main__":
    main()
