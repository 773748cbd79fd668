"""The Sun's face, against the published sizes and contrasts."""
import math
from functools import cache

import numpy as np
import pytest

from harness import render

AU_KM, RADIUS_KM = 149597870.7, 695700
CLOSE_KM, WHOLE_KM = 40000, 2.2 * RADIUS_KM


@cache
def face(span_km, side=256, spp=1, time=0, **sun):
    scene = {"time": time, "sun": {"position": [0, 0, 0], "radius": RADIUS_KM, **sun}, "bodies": [],
             "camera": {"position": [0, 0, AU_KM], "target": "sun", "fov": math.degrees(span_km / AU_KM)}}
    return render(scene, "--size", f"{side}x{side}", "--spp", spp)


def granules(time=0):
    return face(CLOSE_KM, time=time) / face(CLOSE_KM, turbulence=0) - 1


def test_granules_have_their_real_contrast_size_and_life():
    # Wedemeyer-Boehm and Rouppe van der Voort 2009: 19.4% in green, and more in blue.
    red, green, blue = granules().std((0, 1))
    assert green == pytest.approx(0.194, abs=0.014) and red < green < blue
    pattern = granules()[..., 1]
    waves = np.hypot(*np.meshgrid(*[np.fft.fftfreq(256, 1 / 256)] * 2))
    spectrum = np.bincount((waves / 4).astype(int).ravel(), np.abs(np.fft.fft2(pattern)).ravel() ** 2)
    assert 1000 < CLOSE_KM / (4 * spectrum.argmax() + 2) < 2000
    soon, later = (np.corrcoef(pattern.ravel(), granules(time)[..., 1].ravel())[0, 1] for time in (20, 500))
    assert soon > 0.9 and later < 0.4


@pytest.mark.parametrize("granules_per_px", [2.1, 3, 6])
def test_a_pixel_that_holds_many_granules_has_the_grain_of_their_mean(granules_per_px):
    span_km = 32 * 1300 * granules_per_px
    near, far = (face(span_km, side, spp)[..., 1] / face(span_km, side, spp, turbulence=0)[..., 1]
                 for side, spp in ((512, 1), (32, 64)))
    assert far.std() == pytest.approx(near.reshape(32, 16, 32, 16).mean((1, 3)).std(), rel=0.25)


def test_the_disk_keeps_its_output_and_reddens_to_the_limb():
    smooth = face(WHOLE_KM, 128, 16, turbulence=0)
    for picture in smooth, face(WHOLE_KM, 128, 16):
        assert picture.mean((0, 1)) * (WHOLE_KM / AU_KM) ** 2 == pytest.approx([math.pi] * 3, rel=0.003)
    mu = math.sqrt(1 - (52.5 / 128 * WHOLE_KM / RADIUS_KM) ** 2)
    assert smooth[64, 116] / smooth[64, 64] == pytest.approx(mu ** np.array([0.406, 0.508, 0.641]), rel=0.01)


def test_spots_lie_in_belts_and_turn_and_faculae_show_by_the_limb():
    quiet = face(WHOLE_KM, spp=4, turbulence=0)[..., 1]
    now, tomorrow = (face(WHOLE_KM, spp=4, time=time, turbulence=0, spots=30)[..., 1] / (quiet + 1e-9)
                     for time in (0, 86400))
    x, y = np.meshgrid(*[(np.arange(256) - 127.5) / 256 * WHOLE_KM / RADIUS_KM] * 2)
    radii = np.hypot(x, y)
    dark, bright = (now < 0.9) & (radii < 0.99), (now > 1.05) & (radii < 0.99)
    assert now[dark].min() == pytest.approx(0.15, abs=0.07)
    assert np.abs(y[dark]).max() < math.sin(math.radians(36))
    assert bright.sum() > 50 and radii[bright].min() > 0.6 and now[bright].max() < 1.3
    # 14.4 degrees a day, in the belts, is 27 pixels at the middle of the disk.
    middle = np.s_[70:186, 90:140]
    shifts = [(np.maximum(1 - now, 0) * np.roll(np.maximum(1 - tomorrow, 0), -shift, 1))[middle].sum()
              for shift in range(50)]
    assert np.argmax(shifts) == pytest.approx(27, abs=2)
