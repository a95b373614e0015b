"""The reading flags, through the commands."""

import subprocess
import sys

import pytest

from host.cli import PROGRAM
from tests.conftest import ROOT

CURVE = ROOT / "docs/examples/curve.csv"
LINE = ("--food", "chorizo", "--shape", "cylinder", "--size", "37mm", "--ambient", "18", "--h", 16)
SAUSAGE = ("--shape", "cylinder", "--size", "50mm", "--height", "40mm", "--json")
READERS = [("cooling",), ("freezer",), ("storage",), ("probe",), ("inspect",)]
READERS += [("calibrate", method) for method in PROGRAM.commands["calibrate"].commands]


@pytest.fixture
def file(tmp_path):
    def write(heading, rows):
        (tmp_path / "log.csv").write_text("\n".join([heading, *rows, ""]))
        return tmp_path / "log.csv"

    return write


def curve():
    return [tuple(map(float, line.split(","))) for line in CURVE.read_text().split()[1:]]


@pytest.mark.parametrize("words", READERS, ids=" ".join)
def test_every_command_has_the_flags(corecast, capsys, words):
    with pytest.raises(SystemExit):
        corecast(*words, "--help")
    shown = capsys.readouterr().out
    assert all(f"--{flag} " in shown for flag in ("column", "unit", "from", "time-zone", "sheet"))


def test_flags_cut_the_same_curve_from_a_long_log(corecast, file):
    rows = [f"{s},64,70" for s in range(100)]
    rows += [f"{100 + s},64,{c * 1.8 + 32}" for s, c in curve()] + ["900,64,70"]
    path = file("Time,Ch 1,Ch 2", rows)
    assert "--column surface=NAME" in corecast("cooling", path, *LINE).refusal()
    flags = ("--column", "ch 2", "--unit", "°F", "--from", "99.5", "--to", "10min")
    told = corecast("cooling", path, *LINE, "--lag", 8, *flags, "--json").json()
    clean = corecast("cooling", CURVE, *LINE, "--lag", 8, "--json").json()
    assert told["core_c"] == pytest.approx(clean["core_c"], abs=1e-3)


def test_a_dropped_first_row_still_counts_toward_the_lag(corecast, file):
    path = file("time_s,surface_c", ["-2,-270", *(f"{s},{c}" for s, c in curve())])
    told = corecast("cooling", path, *LINE, "--lag", 6, "--json").json()
    clean = corecast("cooling", CURVE, *LINE, "--lag", 8, "--json").json()
    assert (told["core_c"], told["dropped"], clean["dropped"]) == (clean["core_c"], 1, 0)
    assert "Note: Dropped 1 fault value" in corecast("cooling", path, *LINE).out


@pytest.mark.parametrize("first", [0, 200, 401])
def test_a_dropped_stretch_is_a_gap_to_storage(corecast, file, first):
    rows = [f"{m},3,{'OPEN' if first <= m < first + 200 else 3}" for m in range(601)]
    told = corecast("storage", file("time_min,top_c,bottom_c", rows), *SAUSAGE).json()
    assert (told["verdict"], told["dropped"]) == ("uncertain", 200)


def test_storage_does_not_guess_the_unit_of_time(corecast, file):
    path = file("time,top_c,bottom_c", [f"{minute},3,3" for minute in range(601)])
    assert "--time-unit" in corecast("storage", path, *SAUSAGE).refusal()
    assert corecast("storage", path, *SAUSAGE, "--time-unit", "min").json()["time_s"] == 36000


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--column", "surfce=2"), "'surfce' is not one of surface, time, date"),
        (("--column", "oven"), "names 0 columns"),
        (("--unit", "F"), "both 'c' and 'f'"),
        (("--from", "14:05"), "is a clock time, but"),
    ],
)
def test_a_flag_at_odds_with_the_file_is_refused(corecast, flags, message):
    assert message in corecast("cooling", CURVE, *LINE, *flags).refusal()


def test_a_plain_file_loads_no_library_that_it_does_not_need():
    program = "import sys, host.cli; host.cli.main(); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", program, "inspect", CURVE], capture_output=True, check=True
    )
    modules = set(loaded.stdout.split())
    assert b"numpy" in modules
    assert not modules & {b"python_calamine", b"dateutil", b"charset_normalizer", b"scipy"}
