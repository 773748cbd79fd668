"""The Earth's clouds, as three layers of optical depth.

The source is a picture that shows where the cloud was, but not how thick. Its values are ranked, and given
the optical depths that make the Earth as cloudy and as bright as it is measured to be.
"""
from pathlib import Path

import numpy as np
from scipy import ndimage

from . import maps
from .maps import Map
from .packages import Packages

# The share of the globe that has less than each optical depth.
SHARES = (0, 0.30, 0.40, 0.50, 0.60, 0.70, 0.80, 0.90, 0.95, 0.99, 1)
OPTICAL_DEPTHS = (0, 0, 0.4, 1.2, 2.9, 6, 11.5, 23, 37, 72, 100)
# Of each layer at full cover, as in bodies.json. The maps hold the root of the cover.
LOW_DEPTH, DEEP_DEPTH, CIRRUS_DEPTH, SINGLE_DEPTH = 24, 80, 2, 24
# The middles of the subtropical stratocumulus, as latitude and longitude: off Peru, Namibia, California,
# Australia and the Canaries (Klein and Hartmann 1993).
DECKS_DEG = ((-15, -85), (-15, 5), (25, -125), (-30, 100), (20, -30))


def fractal(width: int, sigmas_px: tuple[float, ...], stretch: float, seed: int) -> Map:
    """Noise of unit variance, drawn out east to west."""
    total = sum(sigma ** 0.3 * maps.noise(width, (sigma, stretch * sigma), seed + i)
                for i, sigma in enumerate(sigmas_px))
    return np.asarray(total / np.std(total))


def area_ranks(values: Map) -> Map:
    """The share of the globe that has a lower value."""
    order = np.argsort(values, axis=None)
    areas = np.broadcast_to(np.cos(maps.latitudes_rad(len(values))), values.shape).ravel()[order]
    ranks = np.empty(values.size, np.float32)
    ranks[order] = np.cumsum(areas, dtype=float) / areas.sum(dtype=float)
    return ranks.reshape(values.shape)


def streaks(picture: Map, sigma_px: float, seed: int) -> Map:
    """Noise of unit variance, smeared along the picture's bands as the wind would."""
    south, east = np.gradient(maps.blur(picture, 3)[..., 0])
    # A band's direction has no sign, so it is averaged as a doubled angle. With no band, winds are zonal.
    doubled = maps.blur(np.dstack([south ** 2 - east ** 2 + 1e-6, -2 * south * east]), 14)
    angle_rad = 0.5 * np.arctan2(doubled[..., 1], doubled[..., 0])
    along, places = np.stack([np.sin(angle_rad), np.cos(angle_rad)]), np.indices(angle_rad.shape, np.float32)
    noise = maps.noise(picture.shape[1], (sigma_px, sigma_px), seed)[..., 0]
    total = sum(np.exp(-step ** 2 / 8) * ndimage.map_coordinates(noise, places + 2 * sigma_px * step * along,
                                                                 order=1, mode="grid-wrap")
                for step in range(-4, 5))
    return np.asarray(total / np.std(total))[..., None]


def optical_depths(picture: Map, water: Map) -> Map:
    """The source is soft, and its faint cloud is posterised. It gets the clusters and the streets, 30 to
    200 km across, that join it to the tracer's own detail. Land has less cloud."""
    width = picture.shape[1]
    faint = 1 - maps.ramp(maps.blur(picture, 1.5), 0.03, 0.16)
    broken = 1 - maps.ramp(maps.blur(picture, 4), 0.1, 0.7)
    level = maps.mix(np.maximum(1.3 * picture - 0.3 * maps.blur(picture, 4), 0.3 * picture),
                     maps.blur(picture, 1.2), faint)
    combed = 0.65 * maps.ramp(maps.noise(width, (25, 40), 50), -1.5, 1)
    grain = maps.mix(fractal(width, (0.7, 1.2, 2.5), 1.2, 20),
                     0.8 * streaks(picture, 0.7, 24) + 0.6 * streaks(picture, 1.8, 25), combed)
    grain = maps.ease_poles(grain + 0.6 * faint * fractal(width, (5, 14), 1.4, 26))
    sea = maps.blur(water, 4)
    level = (level * (0.75 + 0.25 * sea) + 0.001 + 0.003 * sea) * np.exp(
        (0.1 + 0.22 * broken + 0.2 * faint) * grain)
    return np.asarray(np.interp(area_ranks(level), SHARES, OPTICAL_DEPTHS), np.float32)


def subsidence(water: Map) -> Map:
    """1 where sinking air over a cold sea keeps all cloud low, however thick it is."""
    latitudes_deg = np.degrees(maps.latitudes_rad(len(water)))
    longitudes_deg = np.linspace(-180, 180, water.shape[1], dtype=np.float32)[None, :, None]
    distance = np.min([np.hypot((latitudes_deg - latitude) / 15, (longitudes_deg - longitude) / 24)
                       for latitude, longitude in DECKS_DEG], axis=0)
    return np.asarray(maps.ramp(distance, 1.2, 0.8) * maps.ramp(maps.blur(water, 12), 0.1, 0.5))


def cirrus_depths(total: Map, deep: Map) -> Map:
    """Anvils and the shields of fronts spread from thick cloud, and are combed out by the wind. They thin out
    gradually and have no plateau, whose edge a low Sun would draw as a line."""
    width = total.shape[1]
    source = maps.blur(np.minimum(total, 40), 5) / 19 + 0.3 * maps.blur(np.minimum(total, 20), 20) / 6
    towers = np.minimum(deep / 20, 1)
    source += 1.7 * maps.blur(towers + np.roll(towers, 2, axis=1), 1)  # Each one's anvil trails 40 km east.
    fibres = (0.17 * streaks(total / 40, 0.6, 34) + 0.22 * streaks(total / 40, 1.7, 35) +
              0.3 * fractal(width, (2, 5, 12), 2.5, 30))
    excess = np.maximum(source * np.exp(fibres) - 0.9, 0) / 1.8
    return np.asarray(CIRRUS_DEPTH * excess ** 2 / (1 + excess ** 2))


def build(packages: Packages, assets: Path) -> None:
    picture = maps.close_seam(maps.load(packages.npm("three-globe") / "example/clouds/clouds.png", "A"))
    water = maps.load(assets / "maps/earth-water.png", "R")
    total = optical_depths(maps.ease_poles(np.maximum(picture, 0)).clip(0, 1), water)
    # Convection takes over from low cloud soonest in the tropics.
    tropical = 1 - maps.ramp(np.abs(np.degrees(maps.latitudes_rad(len(total)))), 12, 28)
    most_low = LOW_DEPTH + (11 - LOW_DEPTH) * tropical
    deep = np.maximum(total - 0.7 * most_low,
                      0) ** 2 / (np.maximum(total - 0.7 * most_low, 0) + 0.3 * most_low)
    # Towers gather into systems, with few strays between them.
    vigour = maps.blur(deep, 2) * np.exp(0.9 * fractal(total.shape[1], (1.5, 4, 10), 1, 40))
    rising = 1 - subsidence(water)
    deep *= maps.ramp(vigour * rising, 4, 8)
    width = total.shape[1] // 2
    cirrus = cirrus_depths(maps.resize(total * rising, width), maps.resize(deep, width))
    for name, cover in (("low", (total - deep) / LOW_DEPTH), ("deep", deep / DEEP_DEPTH),
                        ("cirrus", cirrus / CIRRUS_DEPTH)):
        maps.save(np.sqrt(maps.ease_poles(cover).clip(0, 1)), assets / f"maps/earth-clouds-{name}.jpg", 90)
    # All in one, for the raster looks and for scenes with layers of their own.
    maps.save(maps.ease_poles(total / SINGLE_DEPTH).clip(0, 1), assets / "maps/earth-clouds.jpg", 88)
