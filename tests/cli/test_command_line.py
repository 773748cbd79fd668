"""Usage, help and the mistakes made at a prompt."""
import json
import re
import subprocess

import pytest

from harness import ROOT, run

COMMANDS = re.findall(r"^  ([a-z]+) ", run("--help").stdout.split("\n\n")[2], re.MULTILINE)


@pytest.mark.parametrize("arguments, message", [
    ("rendr earth", 'unknown command "rendr"; did you mean "render"?'),
    ("info solar-sistem", 'unknown scene "solar-sistem"; did you mean "solar-system"?'),
    ("info missing.json", "missing.json: no such file"),
    ("info --jsno", 'unknown option "--jsno"; did you mean "--json"?'),
    ("info --spp 4", "--spp is not an option of this command, only of render"),
    ("info --json=yes", "--json takes no value"),
    ("info a b", 'unexpected argument "b"'),
    ("render", "too few arguments"),
    ("render earth", "-o FILE is missing"),
    ("render earth -o", "--output needs a value"),
    ("render earth -o x.png --spp 0", "--spp: 0 is out of range"),
    ("render earth -o x.png --spp 1.5", "not a whole number"),
    ("render earth -o x.png --noise 0,01", "use a point for decimals"),
    ("render earth -o x.png --seconds nan", "not a number"),
    ("render earth -o x.png --size 100", "write WIDTHxHEIGHT"),
    ("render earth -o x.png --size 32768x16385", "over the limit"),
    ("render earth -o x.png --size 99999999999999999999999x1", "over the limit"),
    ("render earth -o x.png --shard 0/2", "with I from 1 to N"),
    ("render earth -o x.png --pass nromal", 'did you mean "normal"?'),
    ("--completion csh", 'unknown shell "csh"'),
])
def test_mistakes(arguments, message, tmp_path):
    result = run(*arguments.split(), status=2, cwd=tmp_path)
    assert message in result.stderr and not result.stdout and not list(tmp_path.iterdir())


def test_version_and_no_arguments():
    assert re.fullmatch(r"penumbra \d+\.\d+\.\d+\n", run("--version").stdout)
    assert "Usage:" in run(status=2).stderr


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_examples_and_the_manual_has_every_option(command):
    usage, examples = run(command, "--help").stdout.split("Examples:")
    options = set(re.findall(r"--[a-z-]+", usage))
    assert f"penumbra {command}" in examples and set(re.findall(r"--[a-z-]+", examples)) <= options
    manual = (ROOT / "docs/commands.md").read_text()
    assert {option for option in options if not re.search(option + "[` ]", manual)} == set()


def test_info_lists_a_device_and_every_scene():
    overview = json.loads(run("info", "--json").stdout)
    assert any(device["usable"] for device in overview["devices"])
    listed = {scene["name"] for scene in overview["scenes"]}
    assert listed == {path.stem for path in ROOT.glob("assets/scenes/*.json")}


def test_a_folder_does_not_hide_a_bundled_scene(tmp_path):
    (tmp_path / "solar-system").mkdir()
    assert "2027-08-02" in run("info", "Solar-System", "--set=date=2027-08-02", cwd=tmp_path).stdout


@pytest.mark.parametrize("line, expected", [
    ("inf", "info"), ("render solar-s", "solar-system"), ("render x --rend", "--renderer"),
    ("render x --pass su", "sunlight"), ("render x -o pic", "picture one.png")])
def test_bash_completes(line, expected, tmp_path):
    (tmp_path / "picture one.png").touch()
    script = run("--completion", "bash").stdout + f"""
        COMP_WORDS=(penumbra {line}) COMP_CWORD={len(line.split())}
        _penumbra penumbra "${{COMP_WORDS[-1]}}" "${{COMP_WORDS[-2]}}"
        printf '%s\\n' "${{COMPREPLY[@]}}"
    """
    offered = subprocess.run(["bash", "-c", script], capture_output=True, text=True, cwd=tmp_path)
    assert offered.stdout == expected + "\n"
