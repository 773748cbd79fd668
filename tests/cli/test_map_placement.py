"""Where a map's texels land on a body, in both renderers."""
import numpy as np
import pytest
from PIL import Image

from harness import render

SIDE = 64
in_both = pytest.mark.parametrize("renderer", ["trace", "raster"])


def direction(latitude, longitude):
    latitude, longitude = np.radians(latitude), np.radians(longitude)
    return np.stack([np.cos(latitude) * np.cos(longitude), np.sin(latitude) + 0 * longitude,
                     -np.cos(latitude) * np.sin(longitude)], axis=-1)


def texel_directions(width=512):
    return direction(90 - (np.arange(width // 2)[:, None] + 0.5) * 360 / width,
                     (np.arange(width)[None] + 0.5) * 360 / width - 180)


def save(path, levels):
    Image.fromarray(np.round(255 * levels).astype(np.uint8)).save(path)
    return path


def view(renderer, pass_name, latitude, longitude, fov=5, **body):
    """Straight down on a unit globe from 4 above it, north up, with the Sun overhead."""
    above = direction(latitude, longitude)
    scene = {"camera": {"position": list(5 * above), "target": [0, 0, 0], "fov": fov},
             "sun": {"position": list(100 * above)},
             "bodies": [{"name": "globe", "position": [0, 0, 0], "radius": 1, **body}]}
    return render(scene, "--size", f"{SIDE}x{SIDE}", "--spp", 16, "--pass", pass_name, "--renderer", renderer)


def marker(folder, latitude, longitude):
    angles = np.arccos(np.clip(texel_directions() @ direction(latitude, longitude), -1, 1))
    return save(folder / "marker.png", np.exp(-(np.degrees(angles) / 2.5) ** 2))


def offset_deg(picture):
    """Of the marker from the picture's middle, east and north, on the ground."""
    weights = picture.sum(axis=2)
    assert weights.max() > 2.5
    steps = (np.arange(SIDE) + 0.5 - SIDE / 2) * np.degrees(4 * 2 * np.tan(np.radians(2.5)) / SIDE)
    return np.array([weights.sum(axis=0) @ steps, -weights.sum(axis=1) @ steps]) / weights.sum()


@in_both
@pytest.mark.parametrize("latitude, longitude", [(40, -75), (-34, 151), (10, 180)])
def test_a_marker_is_at_its_latitude_and_longitude(tmp_path, renderer, latitude, longitude):
    picture = view(renderer, "albedo", latitude - 2, longitude,
                   maps={"day": marker(tmp_path, latitude, longitude)},
                   raster={"segments": 256})
    assert offset_deg(picture) == pytest.approx([0, 2], abs=0.05)


@in_both
def test_a_longitude_offset_names_the_middle_of_the_map(tmp_path, renderer):
    picture = view(renderer, "albedo", 0, 127, maps={"day": marker(tmp_path, 0, 30), "longitude_offset": 100},
                   raster={"segments": 256})
    assert offset_deg(picture) == pytest.approx([3, 0], abs=0.05)


# The raster path keeps three.js's mipmaps, which blur a map at its poles.
@pytest.mark.parametrize("renderer, latitude, longitude", [
    ("trace", 0, 180), ("raster", 0, 180), ("trace", 90, 0), ("trace", -90, 0),
])
def test_a_smooth_map_stays_smooth_at_the_seam_and_poles(tmp_path, renderer, latitude, longitude):
    def paint(directions):
        return 0.55 + 0.4 * directions
    body = {"maps": {"day": save(tmp_path / "smooth.png", paint(texel_directions()))},
            "raster": {"segments": 256}}
    albedo, normal = (view(renderer, name, latitude, longitude, **body) for name in ("albedo", "normal"))
    assert np.abs(1.055 * albedo ** (1 / 2.4) - 0.055 - paint(normal)).max() < 1.5 / 255


@in_both
@pytest.mark.parametrize("switch, northward", [(False, -1), (True, 1)])
def test_green_points_south_unless_switched(tmp_path, renderer, switch, northward):
    tilted = save(tmp_path / "normal.png", np.full((4, 8, 3), 0.5 + 0.5 * np.array([0.2, 0.4, 0.894])))
    picture = view(renderer, "normal", 0, 0, fov=0.5,
                   maps={"normal": tilted, "normal_green_is_north": switch},
                   raster={"look": "lee-earth", "segments": 256})
    _, north, west = picture.mean(axis=(0, 1))
    assert -west > 0.1 and north / -west == pytest.approx(2 * northward, rel=0.05)


@in_both
def test_a_ring_strip_with_alpha_works_lying_or_upright(tmp_path, renderer):
    strip = np.zeros((2, 64, 4))
    strip[:, :20], strip[:, 44:] = (1, 0, 0, 1), (0, 0, 1, 1)

    def picture(levels):
        rings = {"inner": 1.5, "outer": 3, "maps": {"color": save(tmp_path / "strip.png", levels)}}
        scene = {"camera": {"position": [0, 30, 0], "target": [0, 0, 0], "fov": 12},
                 "sky": {"radiance": [0, 0.2, 0]},
                 "sun": {"position": [0, 100, 30]},
                 "bodies": [{"name": "ringed", "position": [0, 0, 0], "radius": 1, "rings": rings}]}
        return render(scene, "--size", f"{SIDE}x{SIDE}", "--spp", 16, "--renderer", renderer)

    lying = picture(strip)
    assert np.array_equal(lying, picture(strip.transpose(1, 0, 2)))
    brightest = [lying[SIDE // 2, SIDE // 2 + int(radius * SIDE / 6.3)].argmax()
                 for radius in (1.7, 2.25, 2.8)]
    assert brightest == [0, 1, 2], "red inside, the sky through the gap, blue outside"
