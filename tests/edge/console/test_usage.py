"""`--help` and completion, for both programs."""

import os
import shlex
import shutil
import sys

import pytest

from edge import cli as edge_cli
from edge.console import Group, build_parser, run_program
from edge.console.usage import Flag
from host import cli as host_cli
from tests.conftest import ROOT
from tests.helpers.terminals import on_terminal

PROGRAMS = {"corecast": host_cli.PROGRAM, "corecast-edge": edge_cli.PROGRAM}


def paths(words, entry):
    yield words
    for name, child in entry.commands.items() if isinstance(entry, Group) else ():
        yield from paths([*words, name], child)


PATHS = [path for name, program in PROGRAMS.items() for path in paths([name], program)]


@pytest.fixture
def printed(capsys):
    def run(name, *words):
        with pytest.raises(SystemExit, match="0"):
            run_program(name, PROGRAMS[name], words)
        return capsys.readouterr().out

    return run


@pytest.mark.parametrize("path", PATHS, ids=" ".join)
def test_help_ends_with_examples_that_are_accepted(printed, path):
    examples = printed(*path, "--help").split("\nexample:\n")[1].replace("\\\n", "").splitlines()
    assert examples
    for name, *words in map(shlex.split, examples):
        assert [name, *words][: len(path)] == path
        parser = build_parser(name, PROGRAMS[name], words)
        args = parser.parse_args(words)
        while commands := [each for each in parser.arguments if each.metavar == "COMMAND"]:
            parser = commands[0].choices[words.pop(0)]
        for flag in (each for each in parser.arguments if isinstance(each, Flag)):
            given = getattr(args, flag.dest)
            assert given is not None or not flag.needed
            if given is not None:
                flag.field.read(given)


def test_usage_names_what_is_required_and_how_to_write_it(printed, monkeypatch):
    monkeypatch.setenv("COLUMNS", "120")
    shown = printed("corecast", "cooling", "--help")
    assert shown.startswith(
        "usage: corecast cooling CURVE --shape NAME --size LENGTH --ambient TEMP [options]\n"
    )
    assert "LENGTH    36.8mm or 1.5in" in shown
    assert "--reference" not in printed("corecast", "calibrate", "freezer", "-h").split("\n\n")[0]


def test_every_command_is_in_the_manual():
    manual = (ROOT / "docs/commands.md").read_text()
    assert [path for path in PATHS if len(path) > 1 and f"{path[-1]}`" not in manual] == []


@pytest.mark.parametrize(
    ("shell", "load"),
    [
        (["bash", "--norc"], "source ./{}"),
        (["zsh", "-f"], 'eval "$(<./{})"'),
    ],
    ids=["bash", "zsh"],
)
def test_tab_completes_in_a_real_shell(printed, tmp_path, shell, load):
    if not shutil.which(shell[0]):
        pytest.skip(f"{shell[0]} is not installed")
    (tmp_path / "oven-run.csv").touch()
    lines = ["autoload -U compinit && compinit -u -D"] if shell[0] == "zsh" else []
    for name in PROGRAMS:
        (tmp_path / name).write_text(printed(name, "--completion", shell[0]))
        lines += [load.format(name), f'{name}() {{ echo "got:$*:" END$((1+1)); }}']
    env = {"PATH": os.environ["PATH"], "HOME": str(tmp_path), "TERM": "xterm", "LANG": "C.UTF-8"}
    with on_terminal([*shell, "-i"], cwd=tmp_path, env=env) as screen:
        screen.type("; ".join(lines) + "\n")
        for keys, words in (
            ("corecast cool\tov\t--sha\tcy\t", "cooling oven-run.csv --shape cylinder"),
            ("corecast cali\tfr\t--ste\tov\t", "calibrate freezer --step oven-run.csv"),
            ("corecast-edge in\thand\t", "init handheld"),
        ):
            screen.type(keys + "\n")
            assert f"got:{words}:" in screen.read_until("END2")


def test_completion_says_what_a_bare_device_lacks(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "shtab", None)
    assert edge_cli.main(["--completion", "bash"]) == 2
    assert "pip install shtab" in capsys.readouterr().err


def test_completion_says_that_its_library_is_too_old(monkeypatch, capsys):
    monkeypatch.setattr("edge.console.completion.version", lambda _: "1.9.3")
    assert edge_cli.main(["--completion", "bash"]) == 2
    assert "pip install --upgrade shtab" in capsys.readouterr().err
