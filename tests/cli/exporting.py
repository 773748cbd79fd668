"""A small noisy scene, and the means to stop a render of it part way."""
import contextlib
import json
import subprocess
import time

import numpy as np

from harness import PENUMBRA, ROOT, run

MAPS = ROOT / "tests" / "raster" / "maps"
# A mapped planet in thick haze, half lit. One scene for all these tests means one kernel to compile.
HAZY = {
    "version": 1,
    "camera": {"position": [2, 0.5, 3], "target": [0, 0, 0], "fov": 42},
    "sun": {"position": [100, 10, 0], "radius": 1},
    "sky": {"radiance": [0.001, 0.002, 0.004]},
    "bodies": [{"name": "planet", "position": [0, 0, 0], "radius": 1, "maps": {"day": str(MAPS / "day.png")},
                "atmosphere": {"height": 0.15,
                               "components": [{"scattering": [5, 8, 14], "scale_height": 0.03}]}}],
}


def write_scene(folder, scene=HAZY, name="scene.json"):
    (folder / name).write_text(json.dumps(scene))
    return folder / name


def report(*arguments):
    return json.loads(run(*arguments, "--json").stdout)


def luminance(rgb):
    return rgb @ [0.2126, 0.7152, 0.0722]


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


def relative_error(picture, converged):
    return rms(luminance(picture - converged)) / rms(luminance(converged))


def decode(path, width, height, pixels, *options):
    """As ffmpeg reads it: its decoders share no code with the libraries that wrote the file."""
    raw = subprocess.run(["ffmpeg", "-v", "error", *options, "-i", path, "-f", "rawvideo", "-pix_fmt", pixels,
                          "-"],
                         check=True, capture_output=True).stdout
    if "f32" in pixels:
        planes = np.frombuffer(raw, "<f4").reshape(-1, height, width)
        return np.dstack([planes[2], planes[0], planes[1], *planes[3:]] if len(planes) > 1 else list(planes))
    return np.frombuffer(raw, "<u2" if pixels.endswith("le") else "u1").reshape(height, width,
                                                                                -1).astype(float)


@contextlib.contextmanager
def started(*arguments, **options):
    with subprocess.Popen([PENUMBRA, *map(str, arguments)],
                          **{"stderr": subprocess.PIPE, **options}) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition, process):
    deadline = time.monotonic() + 120
    while not condition():
        assert process.poll() is None, "the render ended first"
        assert time.monotonic() < deadline
        time.sleep(0.003)
