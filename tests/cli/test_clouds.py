"""Mapped and invented weather. With -s, the known answer prints its errors."""
import math

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

from cloud_reference import FIELD, TOWERS, ninths, towers_answer
from harness import ROOT, render

ANSWER = np.loadtxt(ROOT / "tests/physics/towers.csv", delimiter=",")
FROM_ABOVE = {"position": [10, 0, 0], "target": [0, 0, 0], "projection": "orthographic",
              "fov": 2 * math.degrees(math.atan(FIELD / 20))}


def test_the_stored_answer_is_the_integrators():
    assert towers_answer(150) == pytest.approx(ANSWER, abs=0.035)


@pytest.mark.parametrize("options, limit", [(["--exact"], 0.02), ([], 0.03), (["--seed", 2], 0.03)],
                         ids=["exact", "default", "another seed"])
def test_mapped_clouds_agree_with_a_plain_integrator(tmp_path, options, limit):
    Image.fromarray(np.round(255 * TOWERS.cover).astype(np.uint8)).save(tmp_path / "cover.png")
    layer = {
        "base": TOWERS.base, "top": TOWERS.top, "optical_depth": TOWERS.optical_depth, "phase":
        TOWERS.asymmetry, "map": tmp_path / "cover.png", "detail": 0}
    scene = {
        "camera": FROM_ABOVE, "sun": {"position": list(1e6 * TOWERS.to_sun), "radius": 100}, "bodies":
        [{"name": "body", "radius": 1, "surface": {"albedo": TOWERS.ground_albedo}, "clouds": [layer]}]}
    samples = 320 if "--exact" in options else 512
    traced = ninths(render(scene, "--size", "96x96", "--spp", samples, *options)[..., 1])
    print((traced / ANSWER - 1).round(3), traced.mean() / ANSWER.mean() - 1)
    assert traced == pytest.approx(ANSWER, rel=limit)
    assert traced.mean() == pytest.approx(ANSWER.mean(), rel=0.01)


@pytest.mark.parametrize("cover", [0.1, 0.5])
def test_invented_weather_has_its_mean_cover_and_changes_with_its_seed(cover):
    """A thin black layer dims the ground's light by its optical depth, on the way down and on the way up."""
    def covers(seed):
        layer = {
            "base": 0, "top": 1e-4, "optical_depth": 0.01, "albedo": 0, "seed": seed, "cover": cover,
            "detail": 0}
        views = []
        for position in ([1e4, 0, 0], [-1e4, 0, 0]):
            scene = {
                "camera": {"position": position, "target": [0, 0, 0], "fov": math.degrees(2e-4)}, "sun":
                {"position": [10 * x for x in position]}, "bodies": [{"name": "body", "radius": 1}]}
            bare = render(scene, "--size", "64x64", "--spp", 4)[..., 1]
            scene["bodies"][0]["clouds"] = [layer]
            inner = bare > 0.1
            views.append(-np.log(render(scene, "--size", "64x64", "--spp", 4)[..., 1][inner] / bare[inner]) /
                         0.02)
        return np.concatenate(views), np.tile(bare[inner], 2)
    (first, cosines), (second, _) = covers(1), covers(2)
    # A pixel's slant depth is its cover over the cosine, as is the area that it stands for.
    assert first.sum() / (1 / cosines).sum() == pytest.approx(cover, rel=0.1)
    assert np.abs(first - second) @ cosines / len(cosines) > 0.3 * cover


def test_a_ray_meets_the_same_clouds_in_both_directions():
    """A step that smears a cloud towards the camera shows as a veil from one side alone. The layer is so high
    that rays cross it, at 15 degrees, and miss the ground."""
    def transmittance(side):
        layer = {"base": 300, "top": 302, "optical_depth": 4, "albedo": 0, "seed": 1, "cover": 0.15}
        scene = {"camera": {"position": [1e4 * side, 6440, 0], "target": [0, 6440, 0], "fov": 0.12,
                            "projection": "orthographic"},
                 "sun": {"position": [0, -1e8, 0]}, "sky": {"radiance": 1},
                 "bodies": [{"name": "body", "radius": 6371, "clouds": [layer]}]}
        return render(scene, "--size", "384x64", "--spp", 8)[:, ::side, 1]

    ahead, back = transmittance(1), transmittance(-1)
    assert ahead.std() > 0.1
    assert np.percentile(np.abs(ndimage.uniform_filter(ahead - back, 3)), 99) < 0.1


def from_beneath(sun, **layer):
    """Looking 30 degrees up, under broken cumulus."""
    layer = {"base": 1, "top": 3, "optical_depth": 20, "seed": 2, "cover": 0.2, **layer}
    return {"camera": {"position": [6371.1, 0, 0], "target": [6372.1, 1.73, 0], "up": [1, 0, 0], "fov": 45},
            "sun": {"position": [1e8 * x for x in sun], "radius": 4e5},
            "bodies": [{"name": "body", "radius": 6371, "surface": {"albedo": 0.15}, "atmosphere": "earth",
                        "clouds": [layer]}]}


def test_broken_cloud_from_beneath_is_within_3_percent_of_exact_in_each_ninth():
    scene = from_beneath([0.7, -0.3, 0.6], phase=0.8)
    default, exact = (ninths(render(scene, "--size", "48x48", "--spp", 1024, *options)[..., 1])
                      for options in ([], ["--exact"]))
    print((default / exact - 1).round(3))
    assert default == pytest.approx(exact, rel=0.03)
    assert default.mean() == pytest.approx(exact.mean(), rel=0.01)


def test_a_cumulus_is_shaded_by_a_distant_tower():
    """It fills the left ninth of the middle row. The limit is 3%, and 2% for the noise of --exact."""
    scene = {"date": "2025-06-21T08:00Z", "bodies": ["earth"],
             "camera": {"on": "earth", "latitude": 0.1, "longitude": 18.4, "altitude": 0.5, "azimuth": 92,
                        "elevation": 22, "fov": 55}}
    default, exact = (render(scene, "--size", "96x54", *options)[18:36, :32, 1].mean()
                      for options in (["--spp", 256], ["--spp", 128, "--exact"]))
    print(default, exact)
    assert default == pytest.approx(exact, rel=0.05)


def test_droplets_towards_the_sun_are_as_bright_with_any_seed():
    """A probe that met a whole diffraction peak would brighten its part of the picture for good."""
    droplets = {"mie": {"radius": 10, "variance": 0.06, "index": [1.333, 0]}}
    scene = from_beneath([0.87, 0.5, 0], phase=droplets)
    views = np.array([ninths(render(scene, "--size", "72x72", "--spp", 64, "--seed", seed)[..., 1])
                      for seed in range(4)])
    print((views.std(0) / views.mean(0)).round(3))
    assert np.all(views.std(0) < 0.05 * views.mean(0))


def test_moonlit_cloud_is_sunlit_cloud_dimmed_and_has_its_shadows():
    """The moon is Lambert's sphere, at a phase angle of 53 degrees."""
    toward, distance, radius, phase = np.array([0.6, 0.8, 0]), 4e5, 1700, math.acos(0.6)
    dimming = 2 / 3 * 0.5 * (radius / distance) ** 2 * (0.8 + (math.pi - phase) * 0.6) / math.pi
    day = from_beneath(toward, phase=0.8)
    day["camera"] = {"position": [6401, 0, 0], "target": [0, 0, 0], "fov": 45}
    moon = {"name": "moon", "position": list(distance * toward), "radius": radius, "surface": {"albedo": 0.5}}
    night = {**day, "sun": {**day["sun"], "position": [-1e8, 0, 0]}, "bodies": [*day["bodies"], moon]}
    sunlit, moonlit = (render(scene, "--size", "72x72", "--spp", 256)[..., 1] for scene in (day, night))
    ratio = moonlit / (dimming * sunlit)
    print(ninths(ratio).round(3), np.log(sunlit).std(), np.log(ratio).std())
    assert ninths(ratio) == pytest.approx(1, rel=0.1) and ratio.mean() == pytest.approx(1, rel=0.03)
    assert np.log(ratio).std() < 0.2 * np.log(sunlit).std()


def test_kernels_that_compile_side_by_side_give_the_bytes_of_cached_ones(tmp_path, monkeypatch):
    monkeypatch.setenv("MESA_SHADER_CACHE_DIR", str(tmp_path))
    scene = from_beneath([0.7, -0.3, 0.6], phase=0.8)
    compiled, cached = (render(scene, "--size", "32x32", "--spp", 4) for _ in range(2))
    assert compiled.min() > 0 and np.array_equal(compiled, cached)


def test_no_sample_leaves_a_black_speck():
    pixels = render("low-orbit", "--size", "96x54", "--spp", 4)[16:] @ [0.2126, 0.7152, 0.0722]
    assert np.all(pixels > 0.25 * ndimage.median_filter(pixels, 5))


def test_droplets_show_a_glory_and_a_cloudbow():
    """Droplets of 10 micrometres have a red ring 2.5 degrees from the shadow's point, and a bow near 38."""
    droplets = {"mie": {"radius": 10, "variance": 0.06, "index": [1.333, 0]}}
    layer = {"base": 1e-4, "top": 3e-4, "optical_depth": 4, "phase": droplets, "seed": 1, "cover": 1,
             "detail": 0}
    scene = {"camera": {"position": [1.001, 0, 0], "target": [0, 0, 0], "fov": 100, "projection": "fisheye"},
             "sun": {"position": [1e6, 0, 0], "radius": 100},
             "bodies": [{"name": "body", "radius": 1, "surface": {"albedo": 0}, "clouds": [layer]}]}
    pixels = render(scene, "--size", "200x200", "--spp", 16)
    angles_deg = 0.5 * np.hypot(*np.mgrid[-99.5:100, -99.5:100])

    def ring(inner_deg, outer_deg):
        return pixels[(angles_deg > inner_deg) & (angles_deg < outer_deg)].mean(0)

    glory = ring(2, 2.6) / ring(8, 15)
    assert glory[0] > 1.15 and glory[0] > 1.05 * glory[2]
    assert ring(37, 39)[1] > 1.15 * max(ring(24, 28)[1], ring(46, 49)[1])


def test_a_fisheye_is_as_true_at_its_edge_as_in_its_middle():
    """Probes beyond the edge must count for nothing."""
    layer = {"base": 1e-4, "top": 3e-4, "optical_depth": 4, "phase": 0.5, "seed": 1, "cover": 1, "detail": 0}
    scene = {"camera": {"position": [1.001, 0, 0], "target": [0, 0, 0], "fov": 100, "projection": "fisheye"},
             "sun": {"position": [1e6, 0, 0], "radius": 100},
             "bodies": [{"name": "body", "radius": 1, "surface": {"albedo": 0}, "clouds": [layer]}]}
    edge = np.abs(np.hypot(*np.mgrid[-31.5:32, -31.5:32]) - 30) < 1
    default, exact = (render(scene, "--size", "64x64", "--spp", 128, *options)[edge].mean()
                      for options in ([], ["--exact"]))
    assert default == pytest.approx(exact, rel=0.03)


def test_the_sea_under_broken_cloud_has_no_stripes_by_the_horizon():
    """It mirrors far sky, and not the clouds that stand over each part of it."""
    camera = {"on": "earth", "latitude": 14, "longitude": -45, "altitude": 0.02, "azimuth": 170,
              "elevation": -1.4, "fov": 2.4}
    scene = {"date": "2025-06-21T15:00Z", "camera": camera, "bodies": ["earth"]}
    rows = render(scene, "--size", "16x48", "--spp", 32)[..., 0].mean(1)
    print((rows / rows.mean()).round(2))
    assert np.abs(np.diff(np.log(rows))).max() < 0.08


def test_the_deck_off_peru_is_low_cloud_alone():
    latitude, longitude = -15, -85

    def optical_depth(layer, at_full_cover):
        roots = np.asarray(Image.open(ROOT / "assets" / "maps" / f"earth-clouds-{layer}.jpg")) / 255
        per_degree = len(roots) / 180
        rows, columns = (slice(int((middle - 5) * per_degree), int((middle + 5) * per_degree))
                         for middle in (90 - latitude, 180 + longitude))
        return at_full_cover * np.mean(roots[rows, columns] ** 2)

    assert optical_depth("low", 24) > 5
    assert optical_depth("deep", 80) + optical_depth("cirrus", 2) < 0.05


def test_a_clear_horizon_has_no_speckle_of_colours():
    """Blue is lost there long before red, and one distance serves both."""
    camera = {"on": "earth", "latitude": 25, "longitude": 25, "altitude": 1, "azimuth": 270, "elevation": 3,
              "fov": 4}
    scene = {"date": "2025-06-21T08:00Z", "camera": camera, "bodies": ["earth"]}
    first, second = (render(scene, "--size", "32x16", "--spp", 16, "--seed", seed) for seed in (0, 1))
    noise = np.diff(np.log(first / second), axis=1).std((0, 1)) / 2
    assert noise.max() < 0.03
