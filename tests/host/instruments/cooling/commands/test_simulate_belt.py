import csv
import json

import pytest

from host.cli import main
from host.instruments.cooling.frames import FrameFile

WORDS = ["simulate", "belt", "--piece", "meatball", "--count", "20", "--rows", "24"]


def table(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_it_writes_a_teaching_run(tmp_path, capsys):
    words = [*WORDS, "--teaching", "--variation", "2%", "--out", str(tmp_path / "run"), "--json"]
    assert main(words) == 0
    said = json.loads(capsys.readouterr().out)
    assert said["view_flags"] == "--fps 2 --pixel 7.5mm --belt-speed 20mm/s --oven-distance 100mm"
    frames = FrameFile(tmp_path / "run/frames.npy")
    assert (frames.count, frames.rows, frames.columns) == (said["frames"], 24, 80)
    assert 70 < max(frame.max() for frame in frames) < 95
    truths, probed = (table(tmp_path / f"run/{name}.csv") for name in ("truth", "probed"))
    reached_c = {(row["left_oven_s"], row["across_m"]): float(row["reached_c"]) for row in truths}
    assert (len(reached_c), len(probed)) == (20, 15)
    for row in probed:
        true_c = reached_c[row["left_oven_s"], row["across_m"]]
        assert float(row["probe_c"]) == pytest.approx(true_c, abs=2)
    assert float(truths[-1]["reached_c"]) < float(truths[0]["reached_c"]) - 4

    assert main(words) == 2
    assert "frames.npy exists" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--lanes", "9"], "--lanes: at most 5"),
        (["--gap", "10m", "--fps", "64", "--belt-speed", "1mm/s"], "would take over 4 GB"),
        ([], "cannot write to"),
    ],
)
def test_it_refuses_in_one_line(tmp_path, capsys, flags, words):
    (tmp_path / "file").touch()
    assert main([*WORDS, *flags, "--out", str(tmp_path / "file")]) == 2
    assert words in capsys.readouterr().err
