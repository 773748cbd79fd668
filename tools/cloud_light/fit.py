#!/usr/bin/python3
"""Fits the network of kernels/path/cloud_light_network.glsl to path tracing, and rewrites that file.

Run it after changing the shape of clouds or kernels/path/cloud_light.glsl. It takes about 15 minutes.
"""
import argparse
import tempfile
from pathlib import Path

import numpy as np

from examples import Examples, Floats, trace

ROOT = Path(__file__).resolve().parents[2]
NETWORK = ROOT / "kernels" / "path" / "cloud_light_network.glsl"
WIDTHS = (16, 16, 16, 4)
WIDEST_LOG = 2.5  # Of a factor. It bounds the harm in clouds unlike those of the examples.
# An error of hue shows more than one of level.
HUE_WEIGHT = 2
RESTRAINT = 0.0005  # Draws to 1 the factors of parts that are faint in the examples.
BATCH, RATE = 1024, 0.006
Layers = list[Floats]  # Each has a row of weights for each input, and then one of biases.


def run(layers: Layers, traits: Floats) -> tuple[list[Floats], Floats]:
    """Each layer's inputs, and the factors."""
    inputs = [4 * traits - 2]
    for layer in layers[:-1]:
        inputs.append(np.maximum(inputs[-1] @ layer[:-1] + layer[-1], 0))
    return inputs, np.exp(np.clip(inputs[-1] @ layers[-1][:-1] + layers[-1][-1], -WIDEST_LOG, WIDEST_LOG))


def gradients(layers: Layers, batch: Examples) -> Layers:
    """Of the squared error, whose least is at the mean however skewed the paths' noise is."""
    inputs, factors = run(layers, batch.traits)
    parts = factors[..., None] * batch.parts
    errors = parts.sum(1) - batch.wanted
    errors += HUE_WEIGHT * (errors - errors.mean(1, keepdims=True))
    slopes = np.einsum("npc,nc->np", parts, errors / (3 * batch.scales[:, None] ** 2))
    slopes = batch.weights[:, None] * (slopes + RESTRAINT * np.log(factors))
    # A factor at its bound would push its weights outwards for ever.
    slopes[(np.abs(np.log(factors)) > 0.999 * WIDEST_LOG) & (slopes * np.log(factors) < 0)] = 0
    result: Layers = []
    for layer, values in zip(layers[::-1], inputs[::-1]):
        result.insert(0, np.vstack([values.T @ slopes, slopes.sum(0)]))
        slopes = slopes @ layer[:-1].T * (values > 0)
    return result


def fit(examples: Examples, steps: int = 60000) -> Layers:
    """By Adam (Kingma and Ba 2015), from factors of 1."""
    random = np.random.default_rng(0)
    layers = [random.normal(0, rows ** -0.5, (rows + 1, columns)).astype(np.float32)
              for rows, columns in zip(WIDTHS, WIDTHS[1:])]
    layers[-1] *= 0
    means, squares = [0 * layer for layer in layers], [0 * layer for layer in layers]
    for step in range(steps):
        picks = random.integers(len(examples.wanted), size=BATCH)
        rate = RATE * min(step / 300, 1 - step / steps)
        for i, slope in enumerate(gradients(layers, Examples(*(column[picks] for column in examples)))):
            means[i] += 0.1 * (slope - means[i])
            squares[i] += 0.005 * (slope ** 2 - squares[i])
            layers[i] -= rate * (means[i] / (np.sqrt(squares[i]) + 1e-6) + 0.01 * layers[i])
    return layers


def glsl(layers: Layers) -> str:
    def listed(values: Floats) -> str:
        return ", ".join(f"{value:.3f}" for value in values.ravel())

    def weighted(layer: Floats, name: str) -> str:
        size = layer.shape[1]
        terms = [f"mat4x{size}({listed(layer[4 * i:4 * i + 4])}) * {name}[{i}]" for i in range(4)]
        return " +\n        ".join([f"vec{size}({listed(layer[-1])})", *terms])

    lines = ["// Made by tools/cloud_light/fit.py. The factors on the parts of a CloudLight.",
             "// clang-format off", "vec4 cloud_light_network(mat4 traits) {",
             "    mat4 a = 4.0 * traits - 2.0, b, c;"]
    for layer, source, target in zip(layers, "ab", "bc"):
        lines += [f"    {target}[{i}] = max({weighted(layer[:, 4 * i:4 * i + 4], source)}, 0.0);"
                  for i in range(4)]
    lines += [f"    return exp(clamp({weighted(layers[-1], 'c')}, {-WIDEST_LOG}, {WIDEST_LOG}));", "}"]
    return "\n".join([*lines, "// clang-format on", ""])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--views", type=int, default=600)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        examples = trace(arguments.build, Path(folder), arguments.views)
    NETWORK.write_text(glsl(fit(examples)))
    print(f"Fitted to {len(examples.wanted)} collisions.")


if __name__ == "__main__":
    main()
