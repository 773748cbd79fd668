"""Linear pictures, for the benchmark scripts."""
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Pixels = NDArray[np.float64]


def read_pfm(path: Path) -> Pixels:
    """A little-endian colour one, bottom row first."""
    _, size, _, data = path.read_bytes().split(b"\n", 3)
    return np.frombuffer(data, "<f4").reshape(-1, int(size.split()[0]), 3).astype(np.float64)
