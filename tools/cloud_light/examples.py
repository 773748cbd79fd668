"""Traces examples of the light in clouds, in random views of the Earth and of invented weather."""
import ctypes
import json
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]
WIDTH, HEIGHT = 192, 208
TABLE_ROWS, PATH_ROWS, PEDESTAL = 10, 6, 4  # As in examples.comp.
DROPLETS = {"mie": {"radius": 10, "variance": 0.06, "index": [1.333, 0]}}
# The camera's altitude in km, and its least and greatest elevation.
STANDPOINTS = ((0.1, 15, 50), (0.1, 15, 30), (10, -40, -12), (400, -80, -35), (400, -45, -28),
               (4000, -89, -80))


class Examples(NamedTuple):
    """See CloudLight in kernels/path/cloud_light.glsl."""
    traits: Floats
    parts: Floats  # Four colours.
    wanted: Floats  # The colour that paths find, less the diffracted part.
    weights: Floats  # The opacity of the cloud, as the camera sees it.
    scales: Floats  # The light beside which an error counts.


class Settings(ctypes.Structure):
    _fields_ = [("size", ctypes.c_size_t), ("width", ctypes.c_int32), ("height", ctypes.c_int32),
                ("samples", ctypes.c_uint32), ("seed", ctypes.c_uint32)]


def random_layer(random: np.random.Generator) -> dict[str, Any]:
    base_km = random.uniform(0.5, 4)
    return {"base": base_km, "top": base_km + 2 ** random.uniform(-1, 2.5),
            "seed": int(random.integers(1, 4)), "optical_depth": 2 ** random.uniform(1, 6.5),
            "cover": random.choice([0.2, 0.5, 1]),
            "phase": DROPLETS if random.random() < 0.2 else 0.9 - 0.9 * random.random() ** 3,
            "detail": random.choice([0.0, 1.0]), "kind": random.choice(["cumulus", "stratus"])}


def random_view(index: int) -> dict[str, Any]:
    random = np.random.default_rng(index)
    altitude_km, lowest_deg, highest_deg = STANDPOINTS[index % len(STANDPOINTS)]
    longitude_deg = random.uniform(-180, 180)
    # Under an even sky with no Sun, no other part of the light can stand in for the sky's.
    is_night = index % 13 == 0
    minutes = int(60 * (24 if is_night else 12 + random.uniform(-6, 6)) - 4 * longitude_deg) % 1440
    earth: dict[str, Any] = {"name": "earth", "terrain": None}
    if index % 5 == 4:
        earth["clouds"] = [random_layer(random)]
    camera = {"on": "earth", "latitude": random.uniform(-55, 55), "longitude": longitude_deg,
              "altitude": altitude_km, "azimuth": random.uniform(0, 360),
              "elevation": random.uniform(lowest_deg, highest_deg), "fov": 2 ** random.uniform(1.5, 5.5)}
    return {"version": 1, "date": f"2025-03-21T{minutes // 60:02}:{minutes % 60:02}Z", "camera": camera,
            "sky": {"radiance": 0.1 * is_night}, "bodies": [earth]}


def install(build: Path, folder: Path) -> ctypes.CDLL:
    """A copy of the library whose kernel writes examples."""
    subprocess.run(["cmake", "--install", build, "--prefix", folder], check=True, stdout=subprocess.DEVNULL)
    kernels = folder / "share" / "penumbra" / "kernels"
    shutil.copy(Path(__file__).with_name("examples.comp"), kernels / "calibrated.comp")
    shutil.copy(kernels / "opacity.comp", kernels / "beauty.comp")  # The probes have nothing to do.
    library = ctypes.CDLL(str(next(folder.rglob("libpenumbra.so.1"))))
    library.penumbra_last_error.restype = ctypes.c_char_p
    return library


def pictures(library: ctypes.CDLL, count: int) -> Iterator[Floats]:
    def call(name: str, *arguments: object) -> None:
        if getattr(library, f"penumbra_{name}")(*arguments):
            raise SystemExit(library.penumbra_last_error().decode())

    device, scene, picture = ctypes.c_void_p(), ctypes.c_void_p(), ctypes.c_void_p()
    call("device_open", -1, ctypes.byref(device))
    # The Earth's own weather comes first, so that its maps stay loaded.
    for index in sorted(range(count), key=lambda index: index % 5 == 4):
        pixels = np.zeros((HEIGHT, WIDTH, 4), np.float32)
        settings = Settings(ctypes.sizeof(Settings), WIDTH, HEIGHT, 1, index)
        call("scene_parse", json.dumps(random_view(index)).encode(), None, ctypes.byref(scene))
        call("render", device, scene, ctypes.byref(settings), ctypes.byref(picture))
        call("picture_read_pass", picture, 0, ctypes.c_void_p(pixels.ctypes.data),
             ctypes.c_size_t(pixels.size))
        library.penumbra_picture_free(picture)
        library.penumbra_scene_free(scene)
        yield pixels[..., :3] - PEDESTAL


def examples_in(pixels: Floats) -> Examples:
    """The reverse of table_entry() in examples.comp."""
    rows = TABLE_ROWS + PATH_ROWS
    table = pixels.reshape(-1, rows, WIDTH, 3).transpose(0, 2, 1, 3).reshape(-1, rows, 3)
    table = table[table[:, 5, 1] > 0.02]
    last_traits = np.column_stack([table[:, 4], table[:, 5, 0]])
    parts = table[:, 6:TABLE_ROWS]
    modelled = parts[..., 1].sum(1)
    typical = max(modelled.mean(), 0.003) if len(table) else 0
    return Examples(np.dstack([table[:, :4], last_traits]).reshape(-1, 16), parts,
                    table[:, TABLE_ROWS:].mean(1), table[:, 5, 1], modelled + typical)


def tamed(view: Examples) -> Examples:
    """Or the few views whose paths are wild, as under thick overcast, would decide the fit."""
    usual_variance = 0.15
    errors = (view.wanted - view.parts.sum(1)) / view.scales[:, None]
    variance = float(np.square(errors).sum()) / max(errors.size, 1)
    return view._replace(scales=view.scales * max(variance / usual_variance, 1) ** 0.5)


def trace(build: Path, folder: Path, view_count: int) -> Examples:
    views = (tamed(examples_in(pixels)) for pixels in pictures(install(build, folder), view_count))
    return Examples(*(np.concatenate(column) for column in zip(*views)))
