#!/usr/bin/python3
"""Peak memory and wall time for a poster, made in each way. Exits with status 1 past 2 GB."""
import argparse
import os
import sys
import tempfile
import time
from pathlib import Path

from penumbra_runs import PENUMBRA, ROOT

LIMIT_MB = 2000
WAYS = {"traced": ["--spp", "1"], "denoised": ["--spp", "2", "--denoise"], "raster": ["--renderer", "raster"]}


def measure(*arguments: str) -> tuple[float, float]:
    """Megabytes and seconds."""
    start = time.monotonic()
    _, status, usage = os.wait4(os.posix_spawn(PENUMBRA, [str(PENUMBRA), *arguments], os.environ), 0)
    if status != 0:
        raise SystemExit("the render failed")
    return usage.ru_maxrss * 1024 / 1e6, time.monotonic() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scene", nargs="?", default="earth")
    parser.add_argument("--size", default="16384x8192")
    arguments = parser.parse_args()
    peaks = []
    for way, options in WAYS.items():
        with tempfile.TemporaryDirectory(dir=ROOT) as folder:  # Not /tmp, which may be memory.
            peak_mb, seconds = measure("render", arguments.scene, "--size", arguments.size, *options,
                                       "-o", str(Path(folder, "poster.png")))
        print(f"{way}: {peak_mb:.0f} MB, {seconds:.0f} s", flush=True)
        peaks.append(peak_mb)
    return int(max(peaks) > LIMIT_MB)


if __name__ == "__main__":
    sys.exit(main())
