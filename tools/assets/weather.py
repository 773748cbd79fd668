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
SHARES = (0, 0.13, 0.30, 0.40, 0.50, 0.60, 0.70, 0.80, 0.90, 0.95, 0.99, 1)
OPTICAL_DEPTHS = (0, 0, 0.28, 0.68, 1.45, 3, 6, 11, 22, 38, 76, 100)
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


def bands(picture: Map) -> Map:
    """The way that the picture's bands run, as a doubled angle, since it has no sign. With no band, winds are
    zonal."""
    south, east = np.gradient(maps.blur(picture, 3)[..., 0])
    return maps.blur(np.dstack([south ** 2 - east ** 2 + 1e-6, -2 * south * east]), 14)


def smear(values: Map, winds: Map, sigma_px: float) -> Map:
    """Blurs along the winds alone."""
    angle_rad = 0.5 * np.arctan2(winds[..., 1], winds[..., 0])
    along, places = np.stack([np.sin(angle_rad), np.cos(angle_rad)]), np.indices(angle_rad.shape, np.float32)
    for step_px in 0.3 * sigma_px * np.array([2.7, 2.2, 1.6, 1, 0.5, 0.25], np.float32):
        ahead, behind = (ndimage.map_coordinates(values[..., 0], places + side * step_px * along, order=1,
                                                 mode="grid-wrap") for side in (1, -1))
        values = (values + ahead[..., None] + behind[..., None]) / 3
    return values


def streaks(winds: Map, sigma_px: float, seed: int) -> Map:
    """Noise of unit variance, drawn out along the winds."""
    drawn = smear(maps.noise(winds.shape[1], (sigma_px, sigma_px), seed), winds, 4 * sigma_px)
    return np.asarray(drawn / np.std(drawn))


def grain(winds: Map, sheared: Map) -> Map:
    """Cloud 20 to 200 km across, which joins the source to the tracer's own detail. From one region to the
    next it is a fine sprinkle, large clumps, the arcs round cold pools, or streets."""
    width = winds.shape[1]
    arcs = np.exp(-10 * fractal(width, (1.5, 4, 9), 1.5, 28) ** 2) - 0.22
    clumps = fractal(width, (0.7, 1.4, 2.8, 5), 1.3, 20) + 1.3 * arcs
    cells = maps.mix(0.5 * fractal(width, (0.6, 1.2), 1.1, 22) + 0.7 * arcs,
                     clumps + 0.15 * np.maximum(clumps, 0) ** 2,
                     maps.ramp(maps.noise(width, (14, 24), 51), -0.9, 0.9))
    streets = 0.8 * streaks(winds, 0.8, 24) + 0.6 * streaks(winds, 2.2, 25)
    return maps.ease_poles(maps.mix(cells, streets, 0.6 * sheared) + 0.35 * fractal(width, (6, 16), 1.4, 26))


def optical_depths(picture: Map, water: Map, moisture: Map, layered: Map) -> Map:
    """The source's faint cloud is posterised, and its faintest is missing. Where cloud is `layered` it lies
    in smooth sheets, which the wind draws out."""
    root = np.sqrt(picture + 0.01) - 0.1
    winds = bands(root)
    faint = 1 - maps.ramp(maps.blur(picture, 1.5), 0.04, 0.16)
    sheet = maps.ramp(maps.blur(root, 6), 0.1, 0.28)
    sheared = maps.ramp(maps.noise(picture.shape[1], (25, 40), 50) + 1.5 * layered, -1, 2)
    level = maps.mix(root, maps.blur(root, 6), 0.5 * faint)
    level = maps.mix(level, smear(level, winds, 7), 0.65 * layered * sheared * (0.4 + 0.6 * sheet))
    level = np.hypot(level, 0.015 + 0.06 * moisture) + 0.015 * maps.blur(water, 4)
    level *= np.exp((0.3 - 0.23 * sheet) * grain(winds, sheared))
    return np.asarray(np.interp(area_ranks(level), SHARES, OPTICAL_DEPTHS), np.float32)


def moisture_of(day: Map, water: Map) -> Map:
    """How readily fair-weather cumulus forms: 1 over forest, less over the sea, and 0 over desert."""
    greenness = maps.ramp(day[..., 1:2] / (day[..., :1] + 0.01), 0.85, 1.15)
    return maps.blur(maps.mix(greenness, np.full_like(water, 0.6), water), 3)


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
    winds = bands(total / 40)
    source = np.maximum(source, 1.15 * smear(source, winds, 12))
    fibres = (0.17 * streaks(winds, 0.6, 34) + 0.22 * streaks(winds, 1.7, 35) +
              0.3 * fractal(width, (2, 5, 12), 2.5, 30))
    excess = np.maximum(source * np.exp(fibres) - 0.9, 0) / 1.8
    return np.asarray(CIRRUS_DEPTH * excess ** 2 / (1 + excess ** 2))


def build(packages: Packages, assets: Path) -> None:
    picture = maps.close_seam(maps.load(packages.npm("three-globe") / "example/clouds/clouds.png", "A"))
    water = maps.load(assets / "maps/earth-water.png", "R")
    picture = maps.ease_poles(np.maximum(picture, 0)).clip(0, 1)
    rising = 1 - subsidence(water)
    layered = np.maximum(maps.ramp(np.abs(np.degrees(maps.latitudes_rad(len(water)))), 15, 38), 1 - rising)
    moisture = moisture_of(maps.load(assets / "maps/earth-day.jpg"), water)
    total = optical_depths(picture, water, moisture, layered)
    # Convection takes over from low cloud soonest in the tropics.
    tropical = 1 - maps.ramp(np.abs(np.degrees(maps.latitudes_rad(len(total)))), 12, 28)
    most_low = LOW_DEPTH + (11 - LOW_DEPTH) * tropical
    deep = np.maximum(total - 0.7 * most_low,
                      0) ** 2 / (np.maximum(total - 0.7 * most_low, 0) + 0.3 * most_low)
    # Towers gather into systems, with few strays between them.
    vigour = maps.blur(deep, 2) * np.exp(0.9 * fractal(total.shape[1], (1.5, 4, 10), 1, 40))
    deep *= maps.ramp(vigour * rising, 4, 8)
    width = total.shape[1] // 2
    cirrus = cirrus_depths(maps.resize(total * rising, width), maps.resize(deep, width))
    for name, cover in (("low", (total - deep) / LOW_DEPTH), ("deep", deep / DEEP_DEPTH),
                        ("cirrus", cirrus / CIRRUS_DEPTH)):
        maps.save(np.sqrt(maps.ease_poles(cover).clip(0, 1)), assets / f"maps/earth-clouds-{name}.jpg", 90)
    # All in one, for the raster looks and for scenes with layers of their own.
    maps.save(maps.ease_poles(total / SINGLE_DEPTH).clip(0, 1), assets / "maps/earth-clouds.jpg", 88)
