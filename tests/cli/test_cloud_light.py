"""The tool that fits the model of light in cloud."""
import re
import sys
from pathlib import Path

import numpy as np
import pytest

from harness import PENUMBRA, ROOT

sys.path.insert(0, str(ROOT / "tools" / "cloud_light"))
import fit  # noqa: E402


def layers_of(glsl):
    """Each group of four outputs is written as its biases, and then its 16 rows of weights."""
    numbers = np.array(re.findall(r"-?\d+\.\d{3}", glsl), np.float32)
    groups = np.roll(numbers.reshape(-1, 17, 4), -1, axis=1)
    return [np.hstack(groups[:4]), np.hstack(groups[4:8]), groups[8]]


def modelled(layers, examples):
    return (fit.run(layers, examples.traits)[1][..., None] * examples.parts).sum(1)


def test_the_examples_are_those_of_the_model_and_a_fit_finds_a_known_factor(tmp_path):
    examples = fit.trace(Path(PENUMBRA).parent, tmp_path, 4)
    assert examples.traits.min() >= 0 and examples.traits.max() <= 1
    shipped = modelled(layers_of(fit.NETWORK.read_text()), examples)
    print(shipped.mean(0), examples.wanted.mean(0))
    assert shipped.mean(0) == pytest.approx(examples.wanted.mean(0), rel=0.3)

    wanted = (0.5 + 2 * examples.traits[:, 2:3]) * examples.parts[:, 0] + examples.parts[:, 1:].sum(1)
    layers = layers_of(fit.glsl(fit.fit(examples._replace(wanted=wanted), 2000)))
    assert np.abs(modelled(layers, examples) - wanted).mean() < 0.02 * wanted.mean()
