"""The tool that fits the model of light in cloud."""
import sys
from pathlib import Path

import numpy as np
import pytest

from harness import PENUMBRA, ROOT

sys.path.insert(0, str(ROOT / "tools" / "cloud_light"))
import fit  # noqa: E402


def test_the_examples_are_those_of_the_model_and_a_fit_finds_a_known_factor(tmp_path):
    examples = fit.trace(Path(PENUMBRA).parent, tmp_path, 4)
    assert examples.traits.min() >= 0 and examples.traits.max() <= 1
    assert examples.parts.sum(1).mean() == pytest.approx(examples.wanted.mean(), rel=0.3)

    sunlit, ambient = examples.parts.T
    wanted = (0.5 + 2 * examples.traits[:, 2]) * sunlit + ambient
    layers = fit.fit(examples._replace(wanted=wanted), 2000)
    fitted = (fit.run(layers, examples.traits)[1] * examples.parts).sum(1)
    assert np.abs(fitted - wanted).mean() < 0.02 * wanted.mean()
    assert len(fit.glsl(layers).splitlines()) == len(fit.NETWORK.read_text().splitlines())
