#!/usr/bin/python3
"""Registers, spills and scratch memory of each scene's kernels, from AMD's real compiler and with no GPU.

A tiny render on this machine's own device collects the kernels, since nothing executes on the stand-in card.
"""
import argparse
import ctypes
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from penumbra_runs import ROOT, penumbra

MOST_VECTOR_REGISTERS = 128  # Four waves of 64 on a SIMD of Navi 21.
COLUMNS = {"VGPRS": "Vector registers", "Max Waves": "Waves a SIMD", "Spilled SGPRs": "Scalar spills",
           "Spilled VGPRs": "Vector spills", "Scratch": "Scratch, bytes", "Code Size": "Code, bytes"}
MARKER = "The driver's own shaders end here."
EGL_PLATFORM_SURFACELESS_MESA, EGL_OPENGL_API, GL_RENDERER, GL_COMPUTE_SHADER = 0x31DD, 0x30A2, 0x1F01, 0x91B9


def compile_kernel(path: Path) -> None:
    """In a process of its own, under bench/amd-driver, which prints the statistics on standard error."""
    pointer, text, integer = ctypes.c_void_p, ctypes.c_char_p, ctypes.c_int
    egl = ctypes.CDLL("libEGL.so.1")
    egl.eglGetProcAddress.restype = egl.eglGetPlatformDisplay.restype = egl.eglCreateContext.restype = pointer

    def gl(name: str, *types: Any) -> Any:
        return ctypes.CFUNCTYPE(*types)(egl.eglGetProcAddress(name.encode()))

    display = pointer(egl.eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, None, None))
    if not (egl.eglInitialize(display, None, None) and egl.eglBindAPI(EGL_OPENGL_API)
            and egl.eglMakeCurrent(display, None, None,
                                   pointer(egl.eglCreateContext(display, None, None, None)))):
        raise SystemExit("AMD's driver did not start")
    print(gl("glGetString", text, integer)(GL_RENDERER).decode())
    gl("glFinish", None)()
    print(MARKER, file=sys.stderr, flush=True)
    # The kernel was collected on what may be a software driver, which gets a variant of its own.
    source = path.read_bytes().replace(b"#define HOLDS_TABLES 1", b"#define HOLDS_TABLES 0")
    gl("glCreateShaderProgramv", integer, integer, integer, ctypes.POINTER(text))(
        GL_COMPUTE_SHADER, 1, text(source))


def statistics(kernel: Path) -> tuple[str, dict[str, int]]:
    result = subprocess.run([ROOT / "bench" / "amd-driver", sys.executable, __file__, "--compile", kernel],
                            env={**os.environ, "AMD_DEBUG": "cs,stats,useaco"}, capture_output=True,
                            text=True)
    lines = re.findall("Shader Stats:.*", result.stderr.partition(MARKER)[2])
    if not lines:
        raise SystemExit(f"{kernel.name}: AMD's driver gave no statistics\n{result.stdout}{result.stderr}")
    figures = {name: int(value) for name, value in re.findall(r" ([A-Za-z][\w ]*): (\d+)", lines[-1])}
    return result.stdout.strip(), figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenes", nargs="*", help="names or files; by default every bundled scene")
    parser.add_argument("--options", default="", help="more options for `penumbra render`")
    parser.add_argument("--compile", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.compile:
        return compile_kernel(arguments.compile)
    print(f"| Scene | Kernel | {' | '.join(COLUMNS.values())} |\n|---|---|{'--:|' * len(COLUMNS)}")
    device, over = "", []
    for scene in arguments.scenes or [scene["name"] for scene in penumbra("info")["scenes"]]:
        with tempfile.TemporaryDirectory() as folder:
            os.environ["PENUMBRA_SHADER_DUMP"] = folder
            penumbra("render", scene, "--size", "64x36", "--spp", 1, "-o", Path(folder, "out.pfm"),
                     *arguments.options.split())
            for kernel in sorted(Path(folder).glob("*.comp")):
                name = kernel.stem.rpartition("-")[0]
                device, figures = statistics(kernel)
                cells = " | ".join(str(figures[column]) for column in COLUMNS)
                print(f"| `{Path(scene).stem}` | `{name}` | {cells} |", flush=True)
                if figures["VGPRS"] > MOST_VECTOR_REGISTERS or figures["Scratch"]:
                    over.append(f"{Path(scene).stem} ({name})")
    print(f"\nCompiled for {device}. Over {MOST_VECTOR_REGISTERS} vector registers, or with scratch memory: "
          f"{', '.join(over) or 'none'}.")


if __name__ == "__main__":
    main()
