"""Equirectangular maps as float arrays of rows, columns and channels, which wrap east to west."""
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy import ndimage

Map = NDArray[Any]


def load(path: Path, channels: str = "RGB") -> Map:
    """Levels from 0 to 1, as stored."""
    rgba = np.asarray(Image.open(path).convert("RGBA"), np.float32) / 255
    return np.asarray(rgba[..., ["RGBA".index(channel) for channel in channels]])


def save(levels: Map, path: Path, quality: int = 92) -> None:
    whole = np.round(255 * np.clip(levels, 0, 1)).astype(np.uint8)
    image = Image.fromarray(whole[..., 0] if whole.shape[2] == 1 else whole)
    image.save(path, quality=quality, subsampling=0, optimize=True)


def decode(levels: Map) -> Map:
    return np.where(levels <= 0.04045, levels / 12.92, ((np.maximum(levels, 0) + 0.055) / 1.055) ** 2.4)


def encode(linear: Map) -> Map:
    return np.where(linear <= 0.0031308, linear * 12.92, 1.055 * np.maximum(linear, 0) ** (1 / 2.4) - 0.055)


def luminance(rgb: Map) -> Map:
    return np.asarray(rgb @ np.array([[0.2126], [0.7152], [0.0722]], np.float32))


def ramp(values: Map, low: float, high: float) -> Map:
    return np.asarray(np.clip((values - low) / (high - low), 0, 1))


def mix(first: Map, second: Map, share: Map | float) -> Map:
    return np.asarray(first + share * (second - first))


def latitudes_rad(height: int) -> Map:
    return np.asarray((0.5 - (np.arange(height, dtype=np.float32) + 0.5) / height) * np.pi)[:, None, None]


def area_mean(values: Map) -> Map:
    weights = np.cos(latitudes_rad(len(values)))[:, 0]
    return np.asarray((values.mean(axis=1, dtype=float) * weights).sum(axis=0) / weights.sum())


def blur(values: Map, sigma_px: float) -> Map:
    return np.asarray(ndimage.gaussian_filter(values, (sigma_px, sigma_px, 0),
                                              mode=("nearest", "wrap", "wrap")))


def resize(values: Map, width: int) -> Map:
    old_height, old_width = values.shape[:2]
    padded = np.pad(values, ((0, 0), (8, 8), (0, 0)), "wrap").astype(np.float32)
    box = (8, 0, 8 + old_width, old_height)
    return np.dstack([np.asarray(Image.fromarray(padded[..., c]).resize((width, width // 2), Image.LANCZOS,
                                                                        box))
                      for c in range(values.shape[2])])


def close_seam(values: Map) -> Map:
    """Spreads any step in tone at 180 degrees over the columns either side of it."""
    step = ndimage.gaussian_filter1d(values[:, :1] - values[:, -1:], 4, axis=0)
    fade = np.exp(-np.arange(values.shape[1], dtype=np.float32) / (values.shape[1] / 200))[None, :, None]
    return np.asarray(values + step / 2 * (fade[:, ::-1] - fade))


def ease_poles(values: Map) -> Map:
    """Blurs each row until its detail is no finer on the ground than the equator's, or the poles pinch."""
    sigmas_px = 0.4 * np.maximum(np.abs(np.tan(latitudes_rad(len(values)))) - 1.5, 0)
    frequencies = np.fft.rfftfreq(values.shape[1], 1.0)[None, :, None]
    response = np.exp(-2 * (np.pi * sigmas_px * frequencies) ** 2)
    return np.fft.irfft(np.fft.rfft(values, axis=1) * response, values.shape[1], axis=1).astype(np.float32)


def normal_map(heights: Map, radius: float) -> Map:
    """Red points east and green south."""
    heights = ease_poles(heights)
    texel = np.pi * radius / len(heights)
    rise_east = (np.roll(heights, -1, 1) - np.roll(heights, 1, 1)) / (2 * np.cos(latitudes_rad(len(heights))))
    normals = np.dstack([-rise_east / texel, -np.gradient(heights, axis=0) / texel, np.ones_like(heights)])
    return np.asarray(0.5 + 0.5 * normals / np.linalg.norm(normals, axis=2, keepdims=True))


def noise(width: int, sigma_px: tuple[float, float], seed: int) -> Map:
    """Smooth, with unit variance; `sigma_px` is the size of its features down and across."""
    white = np.random.RandomState(seed).standard_normal((width // 2, width, 1)).astype(np.float32)
    smooth = ndimage.gaussian_filter(white, (*sigma_px, 0), mode="wrap")
    return np.asarray(smooth / smooth.std())
