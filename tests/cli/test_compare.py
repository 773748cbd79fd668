"""The diff and compare commands."""
import json
import math

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

from harness import ROOT, read_pfm, run

SCENE = ROOT / "examples" / "shortcuts" / "half-eclipse.json"
SMALL = ("--size", "96x72")


def save(path, levels):
    Image.fromarray(np.uint8(levels)).save(path)
    return path


def save_pfm(path, values):
    path.write_bytes(b"PF\n%d %d\n-1.0\n" % values.shape[1::-1] + values[::-1].astype("<f4").tobytes())
    return path


def scores(*arguments, status=0):
    return json.loads(run(*arguments, "--json", status=status).stdout)


def diff(folder, a, b, *options, status=0):
    return scores("diff", save(folder / "a.png", a), save(folder / "b.png", b), *options, status=status)


def flat(color):
    return np.full((20, 30, 3), color)


@pytest.mark.parametrize("a, b, flip", [(128, 138, 0.148985), (0, 255, 0.967380),
                                        ((255, 0, 0), (0, 255, 0), 0.986662), ((0, 255, 0), (0, 0, 255), 1)])
def test_flip_of_flat_colours(tmp_path, a, b, flip):
    assert diff(tmp_path, flat(a), flat(b))["flip"] == pytest.approx(flip, abs=2e-4)


def test_equal_pictures(tmp_path):
    picture = np.random.default_rng(1).integers(0, 256, (20, 30, 3))
    report = diff(tmp_path, picture, picture, "--max-flip", 0)
    assert (report["flip"], report["rmse"], report["psnr"]) == (0, 0, None)
    assert report["ssim"] == pytest.approx(1, abs=1e-6)


def direct_flip(a, b):
    """The paper's formulas with whole 2D kernels, where the program separates them and works in bands."""
    ppd = 67.020643
    to_xyz = np.array([[0.4123866, 0.3575915, 0.1804505], [0.2126368, 0.7151830, 0.0721802],
                       [0.0193306, 0.1191972, 0.9503726]])
    to_xyz /= to_xyz.sum(1, keepdims=True)
    to_opponent = np.array([[0, 116, 0], [500, -500, 0], [0, 200, -200]])

    def hunt_lab(rgb):
        t = np.clip(rgb, 0, 1) @ to_xyz.T
        lab = np.where(t > (6 / 29)**3, np.cbrt(t), t / 3 / (6 / 29)**2 + 4 / 29) @ to_opponent.T - (16, 0, 0)
        return lab * np.stack([np.ones_like(lab[..., 0]), lab[..., 0] / 100, lab[..., 0] / 100], -1)

    def distance(first, second):
        step = hunt_lab(first) - hunt_lab(second)
        return (np.abs(step[..., 0]) + np.hypot(step[..., 1], step[..., 2]))**0.7

    def perceive(levels):
        rgb = np.where(levels <= 10, levels / 255 / 12.92, ((levels / 255 + 0.055) / 1.055)**2.4)
        opponent, y, x = rgb @ (to_opponent @ to_xyz).T, *np.mgrid[-10:11, -10:11]
        for i, terms in enumerate([[(1, 0.0047)], [(1, 0.0053)], [(34.1, 0.04), (13.5, 0.025)]]):
            kernel = sum(a * math.sqrt(math.pi / b) * np.exp(-math.pi**2 * (x * x + y * y) / ppd**2 / b)
                         for a, b in terms)
            opponent[..., i] = ndimage.correlate(opponent[..., i], kernel / kernel.sum(), mode="nearest")
        sigma, y, x = 0.041 * ppd, *np.mgrid[-9:10, -9:10]
        features = []
        for shape in (-x, x * x / sigma**2 - 1):
            kernel = shape * np.exp(-(x * x + y * y) / 2 / sigma**2)
            kernel /= np.where(kernel > 0, kernel[kernel > 0].sum(), -kernel[kernel < 0].sum())
            features.append(np.hypot(*(ndimage.correlate(rgb @ to_xyz[1], k, mode="nearest")
                                       for k in (kernel, kernel.T))))
        return opponent @ np.linalg.inv(to_opponent @ to_xyz).T, np.array(features)

    (color_a, features_a), (color_b, features_b) = perceive(a), perceive(b)
    greatest = 41.276098
    color = np.interp(distance(color_a, color_b), [0, 0.4 * greatest, greatest], [0, 0.95, 1])
    return color**(1 - np.sqrt(np.abs(features_a - features_b).max(0) / math.sqrt(2)))


def direct_ssim(a, b):
    def blur(values):
        return ndimage.gaussian_filter(values, (1.5, 1.5, 0), mode="nearest", truncate=3.4)

    mean_a, mean_b = blur(a), blur(b)
    variances, covariance = blur(a * a + b * b) - mean_a**2 - mean_b**2, blur(a * b) - mean_a * mean_b
    return ((2 * mean_a * mean_b + 1e-4) * (2 * covariance + 9e-4) /
            ((mean_a**2 + mean_b**2 + 1e-4) * (variances + 9e-4))).mean()


def test_scores_match_a_direct_calculation(tmp_path):
    a, b = (np.asarray(Image.open(ROOT / "tests" / "raster" / name).convert("RGB"), float)[:, 200:280]
            for name in ("gris-day.png", "saturn-lit.png"))
    report = diff(tmp_path, a, b, "--error-map", tmp_path / "errors.pfm")
    expected, rmse = direct_flip(a, b), np.sqrt(((a - b)**2).mean()) / 255
    assert np.abs(read_pfm(tmp_path / "errors.pfm")[..., 0] - expected).max() < 1e-3
    assert report["flip"] == pytest.approx(expected.mean(), abs=1e-5)
    assert (report["rmse"], report["psnr"]) == pytest.approx((rmse, -20 * math.log10(rmse)), rel=1e-5)
    assert report["ssim"] == pytest.approx(direct_ssim(a / 255, b / 255), abs=1e-4)


def test_the_bodies_are_what_is_not_black_or_else_the_mask(tmp_path):
    a, b, mask = flat(0), flat(0), flat(0)
    a[:10], b[:10], mask[5:15] = 100, 151, 255
    bodies = diff(tmp_path, a, b)["bodies"]
    assert (bodies["share"], bodies["rmse"]) == pytest.approx((0.5, 0.2))
    bodies = diff(tmp_path, a, b, "--mask", save(tmp_path / "mask.png", mask))["bodies"]
    assert bodies["rmse"] == pytest.approx(0.2 / math.sqrt(2))
    assert diff(tmp_path, flat(0), flat(0))["bodies"]["flip"] is None


def test_linear_files_are_not_clamped(tmp_path):
    report = scores("diff", save_pfm(tmp_path / "a.pfm", flat(1000.0)),
                    save_pfm(tmp_path / "b.pfm", flat(900.0)),
                    "--pass", "depth")
    assert (report["rmse"], report["psnr"]) == pytest.approx((100, 20)) and report["flip"] > 0.1


def test_the_threshold_sets_the_status_and_the_sheet_is_still_written(tmp_path):
    diff(tmp_path, flat(128), flat(138), "--max-flip", 0.15)
    report = diff(tmp_path, flat(128), flat(138), "--max-flip", 0.148, "-o", tmp_path / "sheet.png", status=1)
    assert report["flip"] > 0.148 and Image.open(tmp_path / "sheet.png").width > 1280


def test_bad_input_is_named(tmp_path):
    a, wide = save(tmp_path / "a.png", flat(9)), save(tmp_path / "wide.png", np.zeros((20, 31, 3)))
    assert "a.png is 30x20 and" in run("diff", a, wide, status=2).stderr
    assert "missing.png" in run("diff", a, tmp_path / "missing.png", status=2).stderr
    assert "nan.pfm" in run("diff", a, save_pfm(tmp_path / "nan.pfm", flat(math.nan)), status=2).stderr
    assert "replace an input" in run("diff", a, a, "-o", a, status=2).stderr
    assert "7680x4320" in run("compare", SCENE, "--size", "16384x8192", status=2).stderr
    assert "nowhere" in run("compare", SCENE, "-o", tmp_path / "nowhere" / "sheet.png", status=2).stderr


@pytest.mark.parametrize("pass_name, suffix", [("beauty", ".png"), ("depth", ".pfm"), ("normal", ".pfm")])
def test_compare_scores_what_render_writes(tmp_path, pass_name, suffix):
    options = (SCENE, *SMALL, "--spp", 12, "--seed", 5, "--pass", pass_name, "--tonemap", "filmic")
    options = options if pass_name == "beauty" else options[:-2]
    run("render", *options, "-o", tmp_path / f"traced{suffix}")
    run("render", SCENE, *SMALL, "--pass", pass_name, "--renderer", "raster", "-o",
        tmp_path / f"raster{suffix}")
    expected = scores("diff", tmp_path / f"raster{suffix}", tmp_path / f"traced{suffix}", "--pass", pass_name)
    report = scores("compare", *options)
    assert report["spp"] == 12 and report["flip"] > 0 and 0.43 < report["bodies"]["share"] < 0.46
    for key in ("flip", "rmse", "psnr", "ssim"):
        assert report[key] == pytest.approx(expected[key], rel=1e-4)


def test_the_noise_figure_bounds_the_real_noise(tmp_path):
    scene = (ROOT / "examples" / "shortcuts" / "air.json", *SMALL, "--exposure", 2)
    for name, spp in (("noisy", 16), ("clean", 512)):
        run("render", *scene, "--spp", spp, "--seed", spp, "-o", tmp_path / f"{name}.png")
    real = scores("diff", tmp_path / "noisy.png", tmp_path / "clean.png")["rmse"]
    assert 0.8 * real < scores("compare", *scene, "--spp", 16)["noise"]["rmse"] < 1.8 * real
    assert scores("compare", *scene, "--spp", 1)["noise"]["flip"] is None


def test_compare_stops_by_noise_or_by_time():
    assert 8 <= scores("compare", SCENE, *SMALL, "--noise", 0.5)["spp"] <= 16
    assert scores("compare", SCENE, *SMALL, "--seconds", 0.001, "--max-flip", 0.01, status=1)["spp"] < 8


def test_the_sheet_holds_both_pictures_and_the_error_map(tmp_path):
    size = ("--size", "640x200")
    run("compare", SCENE, *size, "--spp", 2, "-o", tmp_path / "sheet.png", "--error-map",
        tmp_path / "errors.png")
    for renderer in ("raster", "trace"):
        run("render", SCENE, *size, "--spp", 2, "--renderer", renderer, "-o", tmp_path / f"{renderer}.png")
    sheet = Image.open(tmp_path / "sheet.png").convert("RGB").tobytes()
    for name in ("raster", "trace", "errors"):
        row = np.asarray(Image.open(tmp_path / f"{name}.png").convert("RGB"))[130]
        assert row.max() > 50 and row.tobytes() in sheet
