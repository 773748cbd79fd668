"""From a clone to an installed program and a package, both used after the checkout is gone."""
import os
import shutil
import subprocess

import numpy as np
import pytest
from PIL import Image

from harness import ROOT


def call(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result


@pytest.fixture(scope="module")
def work(tmp_path_factory):
    work = tmp_path_factory.mktemp("install")
    # A repository of the files as they are now, so that the test needs no history and sees uncommitted work.
    git = ("git", f"--git-dir={work}/origin", f"--work-tree={ROOT}", "-c", "core.compression=0",
           "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false")
    call("git", "init", "--bare", work / "origin")
    call(*git, "add", "--all", cwd=ROOT)
    call(*git, "commit", "--message", "Snapshot", cwd=ROOT)
    clone = work / "a clone"
    call("git", "clone", f"file://{work}/origin", clone)
    call("cmake", "-S", ".", "-B", "build", "-GNinja", "-DBUILD_TESTING=OFF", "-DCMAKE_BUILD_TYPE=None",
         cwd=clone)
    call("cmake", "--build", "build", "--parallel", str(os.cpu_count()), cwd=clone)
    call("cmake", "--install", "build", "--prefix", work / "installed", cwd=clone)
    call("cpack", "-B", work, cwd=clone / "build")
    shutil.rmtree(clone)
    (package,) = work.glob("penumbra_*.deb")
    call("dpkg-deb", "--extract", package, work / "unpacked")
    yield work
    shutil.rmtree(work)


@pytest.fixture(params=["installed", "unpacked/usr"])
def prefix(work, request):
    return work / request.param


@pytest.mark.parametrize("renderer", ["trace", "raster"])
def test_renders_from_any_folder(prefix, renderer, tmp_path):
    (tmp_path / "penumbra").symlink_to(prefix / "bin/penumbra")
    (tmp_path / "moon.json").write_text('{"bodies": ["moon"]}')
    samples = ["--spp", "1"] if renderer == "trace" else []
    call("./penumbra", "render", "moon.json", "--renderer", renderer, "--size", "32x32", *samples,
         "-o", "moon.png", cwd=tmp_path)
    picture = np.asarray(Image.open(tmp_path / "moon.png").convert("L"))
    assert picture[12:20, 12:20].mean() > 20 and picture[0, 0] < 10


def test_finds_its_own_scenes(prefix):
    shown = call(prefix / "bin/penumbra", "info", "solar-system", cwd="/").stdout
    assert f"{prefix}/share/penumbra/assets/stars/stars.csv" in shown


def test_has_a_manual_and_completions(prefix):
    page = call("groff", "-man", "-Tutf8", "-P-cbou", "-ww", prefix / "share/man/man1/penumbra.1")
    assert "--checkpoint FILE" in page.stdout and "EXIT STATUS" in page.stdout and not page.stderr
    for script in "bash-completion/completions/penumbra", "zsh/vendor-completions/_penumbra", \
            "fish/vendor_completions.d/penumbra.fish":
        assert "solar-system" in (prefix / "share" / script).read_text()
    assert (prefix / "share/doc/penumbra/docs/scenes.md").exists()


def test_package_names_its_dependencies(work):
    depends = call("dpkg-deb", "--field", *work.glob("penumbra_*.deb"), "Depends").stdout
    assert all(name in depends for name in ("liberfa", "libjson-c", "libegl1", "libgl1-mesa-dri"))
