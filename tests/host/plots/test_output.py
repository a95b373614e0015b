import os
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import matplotlib
import pytest

from tests.conftest import ROOT

LINE = ["--food", "chorizo", "--shape", "cylinder", "--size", "37mm", "--ambient", "18"]
SENSOR = ["calibrate", "sensor", "--ice", "0.4", "--out"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOT / "docs/examples/curve.csv", "curve.csv")
    return tmp_path


@pytest.mark.parametrize(("name", "start"), [("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF")])
def test_the_ending_chooses_the_format_and_an_older_plot_goes(corecast, folder, name, start):
    (folder / name).write_text("older")
    assert corecast(*SENSOR, "set.json", "--plot", name).status == 0
    assert (folder / name).read_bytes().startswith(start)
    assert set(os.listdir()) == {"curve.csv", "set.json", name}


@pytest.mark.filterwarnings("error")
def test_a_files_name_stays_text_and_the_answer_stays_the_same(corecast, monkeypatch):
    monkeypatch.setitem(matplotlib.rcParams, "text.usetex", True)
    name = "$\\bad{x$ <b>&香肠\x07.csv"
    os.rename("curve.csv", name)
    assert corecast("cooling", name, *LINE, "--plot", "a.svg") == corecast("cooling", name, *LINE)
    assert name.replace("\x07", " ") in "".join(ElementTree.parse("a.svg").getroot().itertext())


@pytest.mark.parametrize(
    ("path", "cause"),
    [
        ("a.jpg", ".png, .svg or .pdf"),
        ("", ".png, .svg or .pdf"),
        ("missing/a.png", "No such file"),
        ("curve.csv/a.png", "Not a directory"),
        ("folder.png", "not a regular file"),
        ("a" * 300 + ".png", "too long"),
        ("./set.svg", "also reads or writes"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_path_is_refused_before_the_work(corecast, path, cause):
    os.mkdir("folder.png")
    assert cause in corecast(*SENSOR, "set.svg", "--plot", path).refusal()
    assert set(os.listdir()) == {"curve.csv", "folder.png"}


@pytest.mark.parametrize("link", [os.link, os.symlink])
@pytest.mark.parametrize(
    "words",
    [
        ["cooling", "curve.csv", *LINE],
        ["calibrate", "probe", "--reference", "agar=curve.csv", "--out", "set.json"],
        [*SENSOR, "set.json", "--point", "curve.csv=60"],
    ],
)
def test_an_input_is_never_overwritten_by_any_name(corecast, link, words):
    link("curve.csv", "a.png")
    assert "also reads or writes" in corecast(*words, "--plot", "a.png").refusal()


def test_matplotlib_is_not_loaded_without_the_flag():
    program = "import sys, host.cli as c; c.main(); sys.exit('matplotlib' in sys.modules)"
    words = [sys.executable, "-c", program, "cooling", "curve.csv", *LINE]
    done = subprocess.run(words, capture_output=True, env=os.environ | {"PYTHONPATH": str(ROOT)})
    assert (done.returncode, b"Verdict" in done.stdout) == (0, True)
