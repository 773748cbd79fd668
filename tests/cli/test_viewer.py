"""The viewer's real window, driven with xdotool under Xvfb."""
import json
import math
import os
import re
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from harness import ROOT, render, run
from resolving import angle_deg, point_below, resolve
from window import Window, set_density, wait_for, x_server

MAPS = ROOT / "tests" / "raster" / "maps"
WIDTH, HEIGHT, SPP = 980, 540, 2
SCENE = {
    "camera": {"position": [0, 0, 9], "target": "planet", "fov": 30},
    "sun": {"position": [600, 0, 800], "radius": 10},
    "bodies": [{"name": "planet", "radius": 1, "spin_rate": 20, "maps": {"day": str(MAPS / "day.png")},
                "raster": {"look": "lee-saturn", "segments": 32}},
               {"name": "moon", "radius": 0.3, "position": [0, 30, 0]}],
}
VERTEX = "void main() { gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0); }"

# The part of the window that holds the planet and none of the controls, and two parts of the planet.
STAGE = np.s_[120:400, 260:720]
LEFT, RIGHT = np.s_[200:250, 410:470], np.s_[200:250, 510:570]
WARNING = np.s_[400:460, 140:840]


@pytest.fixture(scope="module")
def display():
    with x_server() as name:
        yield name


def write_scene(folder, name="scene", **planet):
    path = folder / f"{name}.json"
    path.write_text(json.dumps({**SCENE, "bodies": [{**SCENE["bodies"][0], **planet}, SCENE["bodies"][1]]}))
    return path


def open_window(display, folder, *options, environment=None, **planet):
    return Window(display, folder, write_scene(folder, **planet), "--size", f"{WIDTH}x{HEIGHT}", "--spp", SPP,
                  *options, environment=environment)


def picture(scene, renderer="trace", *options, size=(WIDTH, HEIGHT)):
    return render(scene, "--renderer", renderer, "--size", "%dx%d" % size, "--spp", SPP, *options,
                  suffix=".png")


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    scene = write_scene(tmp_path_factory.mktemp("expected"))
    raster, traced = picture(scene, "raster"), picture(scene)
    assert np.abs(raster - traced)[LEFT].mean() > 3 and np.abs(raster - traced)[RIGHT].mean() > 3
    return raster, traced


def await_errors(window, folder, expected):
    """Of the two sides as the window has them: FLIP would spread one level of rounding into two."""
    for key, name, wanted in zip("34", ("raster", "traced"), expected):
        window.keys(key)
        shown = wanted.copy()
        shown[STAGE] = await_picture(window, wanted, name)[STAGE]
        Image.fromarray(shown.astype(np.uint8)).save(folder / f"{name}.png")
    run("diff", folder / "traced.png", folder / "raster.png", "--error-map", folder / "errors.png")
    window.keys("6")
    await_picture(window, np.asarray(Image.open(folder / "errors.png").convert("RGB"), float), "the errors")


def matches(screen, wanted, part=STAGE):
    return np.abs(screen[part] - wanted[part]).max() <= 1


def await_picture(window, wanted, what, part=STAGE):
    return window.await_screen(lambda screen: screen.shape == wanted.shape and matches(screen, wanted, part),
                               what)


def act(window, gesture, *arguments, part=STAGE):
    """Returns the screen once the gesture has changed the picture and it has come to rest."""
    before = window.screen()
    gesture(*arguments)
    window.await_screen(lambda screen: not matches(screen, before, part), f"a change after {arguments}")
    window.await_title("done")
    return window.screen()


def save_view(window, folder):
    before = set(folder.glob("*-view-*.json"))
    window.keys("v")
    path = wait_for(lambda: [path
                             for path in set(folder.glob("*-view-*.json")) - before if path.stat().st_size],
                    "the saved view")[0]
    return path, {**json.loads(path.read_text()), "camera": resolve(path)["camera"]}


def shows_warning(screen):
    return (np.abs(screen[WARNING] - (135, 28, 35)).max(-1) < 12).mean() > 0.3


def test_the_views(display, tmp_path, expected):
    raster, traced = expected
    with open_window(display, tmp_path) as window:
        window.await_title("Wipe", "done")
        window.await_screen(lambda s: matches(s, raster, LEFT) and matches(s, traced, RIGHT), "both sides")
        window.drag((490, 300), (700, 310))
        await_picture(window, raster, "the wipe moved right", RIGHT)
        window.drag((700, 300), (300, 300))
        await_picture(window, traced, "the wipe moved left", LEFT)
        window.keys("3")
        await_picture(window, raster, "raster alone")
        window.click(540, 32)
        window.await_title("Traced")
        await_picture(window, traced, "traced alone")
        window.keys("5")
        for wanted in (raster, traced, raster):
            await_picture(window, wanted, "the flicker")

        window.keys("2")
        halves = np.hstack([side.reshape(HEIGHT // 2, 2, WIDTH // 2, 2, 3).mean((1, 3)) for side in expected])
        window.await_screen(lambda s: np.abs(s[135:405] - halves)[:, np.r_[:480, 500:980]].max() <= 2, "both")

        await_errors(window, tmp_path, expected)

        window.keys("3", "p", "p")
        await_picture(window, picture(tmp_path / "scene.json", "raster", "--pass", "albedo"),
                      "the albedo pass")
        window.keys("P", "P")
        for key in ("g", "x", "question"):
            await_picture(window, raster, "the plain picture")
            act(window, window.keys, key)
            window.keys(key)
        await_picture(window, raster, "the plain picture")
        window.quit()


@pytest.fixture(scope="module")
def spy(tmp_path_factory):
    """The environment in which the viewer's log also tells what it asked of GLFW and read from the GL."""
    library = tmp_path_factory.mktemp("spy") / "spy.so"
    subprocess.run(["cc", "-shared", "-fPIC", "-o", library, Path(__file__).with_name("glfw_spy.c"), "-ldl"],
                   check=True)
    sanitizer = os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
    return {"LD_PRELOAD": str(library), "ASAN_OPTIONS": sanitizer}


def bytes_read(window):
    return sum(map(int, re.findall(r"spy: read (\d+)", window.log.read_text())))


def test_only_scores_the_probe_and_screenshots_leave_the_device(display, tmp_path, spy):
    frame_bytes = 4 * WIDTH * HEIGHT
    with open_window(display, tmp_path, "--set", "display.auto_exposure=true", environment=spy) as window:
        window.keys("6", "m")
        window.await_title("Error", "done")
        act(window, window.drag, (600, 300), (540, 320))
        window.keys("p", "p")
        window.await_title("albedo", "done")
        before = bytes_read(window)
        assert 0 < before < frame_bytes / 100
        window.keys("k")
        wait_for(lambda: "saved" in window.log.read_text(), "the screenshot")
        assert bytes_read(window) - before == pytest.approx(frame_bytes, rel=0.001)


@pytest.mark.parametrize("options", [(), ("--device", 0)])
def test_with_no_egl_only_the_main_thread_makes_windows(display, tmp_path, spy, options):
    no_egl = {**spy, "__EGL_VENDOR_LIBRARY_FILENAMES": str(tmp_path / "none.json")}
    with open_window(display, tmp_path, "--pass", "mask", *options, environment=no_egl) as window:
        window.await_title("done")
        assert window.screen()[LEFT].min() == window.screen()[RIGHT].min() == 255
        window.quit()
    log = window.log.read_text()
    assert log.count("spy: main glfwCreateWindow") > 1 and "spy: worker" not in log


def test_pictures_from_a_named_device_reach_the_window(display, tmp_path, expected):
    with open_window(display, tmp_path, "--device", 0) as window:
        window.await_screen(lambda s: matches(s, expected[0], LEFT) and matches(s, expected[1], RIGHT),
                            "both sides")
        await_errors(window, tmp_path, expected)
        window.quit()


def test_at_rest_it_stops_at_the_picture_that_render_stops_at(display, tmp_path):
    with Window(display, tmp_path, write_scene(tmp_path, radius=0.4), "--size", "320x200") as window:
        window.keys("4", "u")
        window.await_title("Traced", "done")
        view = save_view(window, tmp_path)[0]
        command = wait_for(lambda: re.search(r"(--size .*) -o", window.log.read_text()), "the command")[1]
        assert "--noise" in command
        await_picture(window, render(view, *command.split(), suffix=".png"), "the picture", np.s_[:140])


@pytest.mark.parametrize("options", [(), ("--device", 0)])
def test_the_probe_magnifies_both_sides(display, tmp_path, expected, options):
    with open_window(display, tmp_path, *options) as window:
        window.keys("m")
        window.point(540, 230)
        for left, side in zip((572, 699), expected):
            loupe = np.s_[280 + 4:280 + 45:9, left + 4:left + 117:9]
            window.await_screen(lambda screen: np.abs(screen[loupe] - side[224:229, 534:547]).max() <= 1,
                                "a loupe")
            window.await_screen(lambda screen: np.abs(screen[338, left + 58] - side[230, 540]).max() <= 1,
                                "the level that was read")


def test_the_camera_and_a_saved_view(display, tmp_path):
    with open_window(display, tmp_path) as window:
        window.keys("4")
        window.await_title("Traced", "done")
        act(window, window.drag, (600, 300), (560, 320))
        position = save_view(window, tmp_path)[1]["camera"]["position"]
        assert position[0] > 1 and position[1] > 0.5 and math.hypot(*position) == pytest.approx(9)

        act(window, window.drag, (600, 300), (630, 300), 3)
        act(window, window.keys, "period", "equal", "greater")
        screen = act(window, window.do, "click", "--repeat", 2, "--delay", 1, 4)
        path, view = save_view(window, tmp_path)
        assert path.name == "scene-view-2.json" and math.hypot(*view["camera"]["position"]) < 7
        assert (view["time"], view["display"]["exposure"]) == (0.1, 0.5) and view["sun"]["radius"] > 11
        assert matches(screen, picture(path))

        window.keys("3")
        window.await_title("Raster", "done")
        act(window, window.do, "click", "--repeat", 120, "--delay", 1, 4)
        assert 1 < math.hypot(*save_view(window, tmp_path)[1]["camera"]["position"]) < 1.00001

        act(window, window.keys, "b")
        assert math.dist(save_view(window, tmp_path)[1]["camera"]["target"], (0, 30, 0)) < 1e-6
        window.keys("0")
        await_picture(window, picture(tmp_path / "scene.json", "raster"), "the scene's own view")


def test_a_click_on_a_distant_body_goes_there(display, tmp_path):
    far = ("--set", "bodies.moon.position=[150,0,-1000]", "--set", "bodies.moon.radius=1")
    with open_window(display, tmp_path, *far) as window:
        window.keys("3")
        window.await_title("Raster", "done")
        act(window, window.click, 490 + round(150 / 1009 * 270 / math.tan(math.radians(15))) + 35, 270)
        view = save_view(window, tmp_path)[1]
        assert math.dist(view["camera"]["target"], (150, 0, -1000)) < 1e-6
        assert view["display"]["exposure"] == pytest.approx(2 * math.log2(math.hypot(450, 1800) / 1000),
                                                            abs=0.13)


def test_flight_stops_at_the_ground(display, tmp_path):
    with open_window(display, tmp_path, "--set", "camera.position=[0,0,1.0001]") as window:
        window.keys("3")
        window.await_title("Raster", "done")
        window.do("keydown", "shift", "keydown", "w")
        wait_for(lambda: math.hypot(*save_view(window, tmp_path)[1]["camera"]["position"]) < 1.000001,
                 "the ground")
        window.do("keyup", "w", "keyup", "shift")
        window.await_title("done")
        assert 1 < save_view(window, tmp_path)[1]["camera"]["position"][2] < 1.000001


def test_time_and_the_controls(display, tmp_path):
    rings = {"inner": 1.3, "outer": 1.8}
    maps = {"day": str(MAPS / "day.png"), "clouds": str(MAPS / "clouds-alpha.png")}
    with open_window(display, tmp_path, "--pass", "mask", "--set", "camera.position=[0,3,9]", rings=rings,
                     maps=maps,
                     raster="lee-earth") as window:
        window.keys("3", "P")
        window.await_title("Raster", "beauty", "done")
        for x in (60, 130, 205):
            act(window, window.click, x, 345)
        act(window, window.click, 227, 187)
        window.drag((132, 312), (240, 312))
        act(window, window.drag, (400, 504), (450, 504))
        path, view = save_view(window, tmp_path)
        assert view["time"] == pytest.approx(1) and view["sun"]["radius"] == 160
        assert view["bodies"][0]["raster"] == {"look": "lee-saturn", "air": False}
        assert not view["bodies"][0].get("rings") and not view["bodies"][0]["maps"].get("clouds")
        await_picture(window, picture(path, "raster"), "the edited scene")

        window.keys("space")
        wait_for(lambda: save_view(window, tmp_path)[1]["time"] > 1.3, "the time to pass")
        window.keys("space")
        window.await_title("done")
        await_picture(window, picture(save_view(window, tmp_path)[0], "raster"), "the paused scene")
        window.keys("n")
        window.await_title(json.loads(run("info", "--json").stdout)["scenes"][0]["name"])
        window.keys("N")
        window.await_title("scene")


DATED = {"date": "2026-06-01T12:00Z", "sky": {"stars": 0},
         "bodies": [{"name": name, "maps": None, "atmosphere": None} for name in ("earth", "moon")]}


def open_dated(display, folder, scene=DATED):
    (folder / "scene.json").write_text(json.dumps(scene))
    return Window(display, folder, "scene.json", "--size", f"{WIDTH}x{HEIGHT}", "--spp", SPP, "--pass",
                  "mask")


def saved_camera(window, folder):
    return json.loads(save_view(window, folder)[0].read_text())["camera"]


def test_a_typed_place_the_next_eclipse_and_the_wheel(display, tmp_path):
    with open_dated(display, tmp_path) as window:
        window.keys("3")
        window.await_title("Raster", "done")
        window.click(790, 450)
        window.await_screen(lambda screen: screen[300, 490].max() < 60, "the card")
        window.do("type", "2026-08-01 12:00\t142 N 3.7 W\r")
        window.await_screen(lambda s: (np.abs(s[280:320, 270:700] - (255, 154, 143)).max(-1) < 30).any(),
                            "the refusal")
        window.keys("ctrl+BackSpace")
        window.do("type", "42.34 N, 3.70 W, 3000 m\r")
        path, view = save_view(window, tmp_path)
        camera, scene = json.loads(path.read_text())["camera"], resolve(path)
        place = camera["latitude"], camera["longitude"], camera["altitude"]
        assert place == pytest.approx([42.34, -3.7, 3])
        assert scene["date"] == "2026-08-01T12:00:00Z"
        assert camera["azimuth"] == pytest.approx(scene["sun"]["azimuth"], abs=0.01)

        window.keys("j")
        eclipse = resolve(save_view(window, tmp_path)[0])
        assert eclipse["date"].startswith("2026-08-12T18:29") and eclipse["sun"]["hidden_fraction"] == 1
        window.await_title("done")

        # The wheel magnifies, and the Sun stays in the middle as time passes.
        act(window, window.do, "mousemove", 490, 300, "click", "--repeat", 2, "--delay", 1, 4)
        act(window, window.keys, *["period"] * 8)
        closer = resolve(save_view(window, tmp_path)[0])
        camera = closer["camera"]
        assert camera["fov"] == pytest.approx(eclipse["camera"]["fov"] * math.exp(-0.4), rel=1e-3)
        assert closer["date"] > eclipse["date"]
        assert saved_camera(window, tmp_path)["altitude"] == pytest.approx(3)
        assert angle_deg(*np.subtract([camera["target"], closer["sun"]["position"]],
                                      camera["position"])) < 1e-6

        window.click(943, 450)
        wait_for(lambda: resolve(save_view(window, tmp_path)[0])["date"].startswith("2026-08-28"),
                 "the lunar eclipse")
        window.keys("J", "0")
        assert resolve(save_view(window, tmp_path)[0])["date"] == "2026-06-01T12:00:00Z"


def test_a_date_brings_an_undated_scene_into_the_real_sky(display, tmp_path):
    scene = {"camera": {"position": [0, 0, 5]}, "sun": {"position": [0, 0, -900], "radius": 9},
             "bodies": [{"name": "earth", "radius": 1, "spin": 70, "maps": None, "atmosphere": None}]}
    with open_dated(display, tmp_path, scene) as window:
        window.keys("3", "t")
        window.do("type", "2026-08-12 18:29\t42.34 -3.70\r")
        assert resolve(save_view(window, tmp_path)[0])["sun"]["hidden_fraction"] == 1


def test_a_saved_view_survives_a_change_of_date(display, tmp_path):
    with open_dated(display, tmp_path) as window:
        window.keys("3", "b")
        window.await_title("Raster", "done")
        path = save_view(window, tmp_path)[0]
        assert json.loads(path.read_text())["camera"]["relative_to"] == "moon"
        later = picture(path, "raster", "--pass", "mask", "--set", "date=2031-02-03")
        assert 0.05 < later.mean() / 255 < 0.95
        window.await_screen(lambda s: np.abs(s - later)[170:400, 260:720].mean() < 1, "the same view")

        # From close by, it stays over the same ground.
        act(window, window.do, "mousemove", 600, 300, "click", "--repeat", 25, "--delay", 1, 4)
        path = save_view(window, tmp_path)[0]
        camera, later = json.loads(path.read_text())["camera"], resolve(path, "date=2031-02-03")
        moon = later["bodies"][1]
        assert point_below(moon, np.subtract(later["camera"]["position"], moon["position"])) == pytest.approx(
            [camera["latitude"], camera["longitude"]])


def test_a_scene_is_chosen_from_the_list(display, tmp_path):
    names = [scene["name"] for scene in json.loads(run("info", "--json").stdout)["scenes"]]
    with open_window(display, tmp_path, "--pass", "mask") as window:
        window.keys("3")
        window.await_title("Raster", "done")
        act(window, window.click, 150, 123)
        act(window, window.keys, "Escape")
        window.keys("o", "s", "Down", "Return")
        window.await_title(names[next(i for i, name in enumerate(names) if name[0] == "s") + 1], "done")
        act(window, window.keys, "o")
        rows = -(-len(names) // 3)
        window.click(490, HEIGHT // 2 - (28 * rows + 118) // 2 + 70)
        window.await_title(names[rows])


def test_a_traced_side_that_lags_is_marked(display, tmp_path):
    def marked(screen):
        return (np.abs(screen[76:96, 600:860] - (255, 180, 84)).max(-1) < 8).mean() > 0.4

    # With no cache, the kernels for clouds without air take seconds to compile, and the raster side does not.
    with open_window(display, tmp_path, "--spp", 1, environment={"MESA_SHADER_CACHE_DISABLE": "true"},
                     atmosphere="earth", clouds=[{"base": 0.001, "top": 0.003, "seed": 1}]) as window:
        window.await_title("done")
        assert not marked(window.screen())
        window.keys("h")
        window.await_screen(marked, "the mark")
        window.await_title("done")
        assert not marked(window.screen())


def test_a_broken_file_leaves_the_last_good_one_running(display, tmp_path):
    def centre_is(color):
        return lambda screen: tuple(screen[230, 470]) == color

    vertex, fragment, color = tmp_path / "own.vert", tmp_path / "own.frag", tmp_path / "color.glsl"
    vertex.write_text(VERTEX)
    fragment.write_text('#include "color.glsl"\nvoid main() { gl_FragColor = COLOR; }')
    color.write_text("const vec4 COLOR = vec4(0, 1, 0, 1);")
    shader = {"vertex": "own.vert", "fragment": "own.frag"}
    with open_window(display, tmp_path, raster=shader) as window:
        window.await_title("done")
        assert not shows_warning(window.await_screen(centre_is((0, 255, 0)), "the shader"))

        color.write_text("\nconst vec4 COLOR = nonesuch;")
        assert centre_is((0, 255, 0))(window.await_screen(shows_warning, "the shader's error"))
        wait_for(lambda: "color.glsl:2:" in window.log.read_text(), "the error's place")
        # Well above the warning, whose height depends on the length of the file's path.
        window.drag((600, 100), (300, 100), 3)
        window.await_screen(lambda s: centre_is((0, 0, 0))(s) and tuple(s[230, 270]) == (0, 255, 0),
                            "the pan")
        window.keys("0")
        color.write_text("const vec4 COLOR = vec4(0, 0, 1, 1);")
        window.await_screen(lambda s: centre_is((0, 0, 255))(s) and not shows_warning(s), "the mended shader")

        (tmp_path / "scene.json").write_text('{"bodies": [')
        assert centre_is((0, 0, 255))(window.await_screen(shows_warning, "the scene's error"))
        write_scene(tmp_path, raster={**shader, "uniforms": {}}, radius=0.25)
        window.await_screen(lambda s: centre_is((0, 0, 0))(s) and not shows_warning(s), "the mended scene")

        window.await_title("done")
        (tmp_path / "other.frag").write_text("void main() { gl_FragColor = 1; }")
        write_scene(tmp_path, raster={**shader, "fragment": "other.frag"})
        window.await_screen(lambda s: shows_warning(s) and tuple(s[255, 480]) == (0, 0, 255),
                            "the last scene")
        (tmp_path / "other.frag").write_text("void main() { gl_FragColor = vec4(1, 0, 1, 1); }")
        window.await_screen(lambda s: centre_is((255, 0, 255))(s) and not shows_warning(s), "the new shader")
        window.quit()


def test_a_saved_map_reloads_on_both_sides(display, tmp_path):
    def both_are(channel, left=LEFT, right=RIGHT):
        return lambda s: all(s[part].mean((0, 1))[channel] > 60 + s[part].mean() / 2
                             for part in (left, right))

    day = tmp_path / "day.png"
    Image.new("RGB", (8, 4), "red").save(day)
    with open_window(display, tmp_path, maps={"day": "day.png"}) as window:
        window.await_screen(both_are(0), "the red map")
        Image.new("RGB", (8, 4), "blue").save(day)
        window.await_screen(both_are(2), "the blue map")
        day.write_bytes(day.read_bytes()[:40])
        window.await_screen(shows_warning, "the map's error")
        window.do("mousemove", 600, 300, "click", "--repeat", 4, "--delay", 1, 4)
        window.await_screen(both_are(2, np.s_[200:250, 330:360], np.s_[200:250, 620:650]),
                            "a closer blue planet")
        Image.new("RGB", (8, 4), "lime").save(day)
        window.await_screen(lambda s: both_are(1)(s) and not shows_warning(s), "the green map")


def test_a_dropped_file_opens(display, tmp_path):
    dropped = write_scene(tmp_path, "with space é", radius=1.5)
    (tmp_path / "notes.txt").write_text("no scene")
    with open_window(display, tmp_path, "--pass", "mask") as window:
        window.keys("3")
        window.drop(dropped)
        await_picture(window, picture(dropped, "raster", "--pass", "mask"), "the dropped scene")
        window.drop(tmp_path / "notes.txt")
        window.await_screen(shows_warning, "the error")
        window.await_title("with space é", "error")


def cpu_seconds(process):
    fields = Path(f"/proc/{process.pid}/stat").read_text().rsplit(")")[-1].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def test_resizing_hiding_resting_and_screenshots(display, tmp_path):
    (tmp_path / "scene-screenshot-1.png").write_text("mine")
    with open_window(display, tmp_path, "--json") as window:
        window.keys("4", "u")
        window.do("windowsize", window.id, 500, 700)
        wanted, top = picture(tmp_path / "scene.json", size=(500, 700)), np.s_[:550]
        await_picture(window, wanted, "the resized picture", top)
        window.do("windowunmap", "--sync", window.id, "windowmap", "--sync", window.id, "windowfocus",
                  window.id)
        await_picture(window, wanted, "the picture after hiding", top)

        window.await_title("done")
        before = cpu_seconds(window.process)
        time.sleep(1)
        assert cpu_seconds(window.process) - before < 0.15

        window.keys("k")
        wait_for(lambda: "saved scene-screenshot-2.png" in window.log.read_text(), "the screenshot")
        saved = np.asarray(Image.open(tmp_path / "scene-screenshot-2.png").convert("RGB"), float)
        assert matches(saved, wanted,
                       np.s_[:]) and (tmp_path / "scene-screenshot-1.png").read_text() == "mine"
        assert json.loads(window.quit())["device"]


@pytest.mark.parametrize("scale", [1.5, 2])
def test_a_dense_screen_enlarges_the_window_and_its_controls(tmp_path, scale):
    with x_server("2000x1100") as dense:
        set_density(dense, 96 * scale)
        with open_window(dense, tmp_path, "--pass", "mask") as window:
            assert window.screen().shape == (scale * HEIGHT, scale * WIDTH, 3)
            window.click(round(scale * 470), round(scale * 32))
            window.await_title("Raster")
            window.process.send_signal(signal.SIGINT)
            assert window.process.wait() == 130


def test_with_no_display_the_error_points_to_render():
    environment = {key: value for key, value in os.environ.items() if "DISPLAY" not in key}
    assert "penumbra render" in run("view", status=3, env=environment).stderr
    assert "wayland" in run("view", status=3, env={**environment, "WAYLAND_DISPLAY": "none"}).stderr.lower()
    assert "8192" in run("view", "--size", "9000x100", status=2, env=environment).stderr
    assert "nonesuch" in run("view", "nonesuch", status=2, env=environment).stderr
