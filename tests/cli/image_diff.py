"""Holds two pictures to each other, and saves both and their difference when they disagree."""
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from PIL import Image

from harness import PENUMBRA

FAILURES = Path(PENUMBRA).parent / "image-diff-failures"


def neighbourhoods(picture):
    return sliding_window_view(np.pad(picture, ((1, 1), (1, 1), (0, 0)), "edge"), (3, 3), (0, 1))


def interior(mask):
    """The pixels that are covered, as are all their neighbours."""
    return neighbourhoods(mask).min((-3, -2, -1)) > 0.999


def save_evidence(folder, name, pictures):
    folder.mkdir(parents=True, exist_ok=True)
    first, second = pictures.values()
    low, high = min(first.min(), second.min(), 0), max(first.max(), second.max(), 1e-9)
    difference = np.abs(first - second)
    shown = {label: (picture - low) / (high - low) for label, picture in pictures.items()}
    shown["difference"] = difference / max(difference.max(), 1e-9)
    for label, picture in shown.items():
        Image.fromarray(np.uint8(255 * np.nan_to_num(picture) + 0.5)).save(folder / f"{name}-{label}.png")


def require(agreed, name, figures, folder=FAILURES, **pictures):
    if not agreed:
        save_evidence(folder, name, pictures)
    assert agreed, f"{name}: {figures}; the pictures are {folder / name}-*.png"
