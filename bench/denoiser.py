#!/usr/bin/python3
"""The display error of a noisy picture against a converged one: as it is, with --denoise, and after
Intel's Open Image Denoise, which is installed from conda-forge and given the albedo and normal passes."""
import argparse
import ctypes
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from penumbra_runs import PENUMBRA, penumbra
from pfm import read_pfm

Pixels = NDArray[np.float32]


def load_peer() -> ctypes.CDLL:
    prefix = PENUMBRA.resolve().parent / "openimagedenoise"
    library = prefix / "lib" / "libOpenImageDenoise.so"
    if not library.exists():
        source = ["--override-channels", "--channel", "conda-forge", "openimagedenoise"]
        subprocess.run(["micromamba", "create", "--yes", "--quiet", "--prefix", str(prefix), *source],
                       check=True, stdout=subprocess.DEVNULL)
    return ctypes.CDLL(str(library))


def peer_denoised(**images: Pixels) -> Pixels:
    cpu, float3 = 1, 3
    peer = load_peer()
    peer.oidnNewDevice.restype = peer.oidnNewFilter.restype = ctypes.c_void_p
    device = ctypes.c_void_p(peer.oidnNewDevice(cpu))
    peer.oidnCommitDevice(device)
    network = ctypes.c_void_p(peer.oidnNewFilter(device, b"RT"))
    images["output"] = np.zeros_like(images["color"])
    for name, image in images.items():
        layout = map(ctypes.c_size_t, (image.shape[1], image.shape[0], 0, 0, 0))
        peer.oidnSetSharedFilterImage(network, name.encode(), ctypes.c_void_p(image.ctypes.data), float3,
                                      *layout)
    peer.oidnSetFilterBool(network, b"hdr", True)
    peer.oidnCommitFilter(network)
    peer.oidnExecuteFilter(network)
    if peer.oidnGetDeviceError(device, None):
        raise SystemExit("Open Image Denoise failed")
    return images["output"]


def errors(scene: str, size: str, samples: int, reference_samples: int, folder: Path) -> list[float]:
    width, height = map(int, size.split("x"))

    def render(*options: object) -> Pixels:
        penumbra("render", scene, "--size", size, *options, "-o", folder / "out.pfm")
        return read_pfm(folder / "out.pfm").astype(np.float32)

    exposure = penumbra("info", scene)["display"]["exposure"]

    # Beside a PNG, `diff` clamps a linear file and encodes it as sRGB.
    def display_error(pixels: Pixels) -> float:
        exposed = np.float32(2 ** exposure) * pixels
        (folder / "it.pfm").write_bytes(f"PF\n{width} {height}\n-1\n".encode() + exposed.tobytes())
        return float(penumbra("diff", folder / "reference.png", folder / "it.pfm")["rmse"])

    display = f'display={{"exposure": {exposure}, "glare": 0, "tonemap": "none"}}'
    penumbra("render", scene, "--size", size, "--spp", reference_samples, "--seed", 1, "--bit-depth", 16,
             "--set", display, "-o", folder / "reference.png")
    noisy, ours = render("--spp", samples), render("--spp", samples, "--denoise")
    albedo, normal = (render("--spp", samples, "--pass", name) for name in ("albedo", "normal"))
    peers = peer_denoised(color=noisy), peer_denoised(color=noisy, albedo=albedo, normal=normal)
    return [display_error(it) for it in (noisy, ours, *peers)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenes", nargs="*", default=["earth", "low-orbit", "totality"])
    parser.add_argument("--size", default="320x180")
    parser.add_argument("--spp", type=int, default=16)
    parser.add_argument("--reference-spp", type=int, default=256)
    arguments = parser.parse_args()
    print(
        "| Scene | Noisy | `--denoise` | Open Image Denoise | The same, with passes |\n|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for scene in arguments.scenes:
            row = errors(scene, arguments.size, arguments.spp, arguments.reference_spp, Path(folder))
            print(f"| `{scene}` | {' | '.join(f'{error:.4f}' for error in row)} |", flush=True)


if __name__ == "__main__":
    main()
