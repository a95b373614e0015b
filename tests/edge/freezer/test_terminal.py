import os

from edge.freezer.terminal import TerminalPanel
from hardware.interfaces import Screen


def test_codes_arrive_whole_whatever_ends_them(tmp_path):
    out, into = os.pipe()
    with open(out) as keyboard, (tmp_path / "out").open("w") as output:
        panel = TerminalPanel(output, keyboard)
        assert panel.entries() == []
        os.write(into, b"A1\r\nB2\rC\xc3")
        assert panel.entries() == ["A1", "B2"]
        os.write(into, b"\xa9\n\n")
        os.close(into)
        assert (panel.entries(), panel.entries()) == (["Cé"], [])
        panel.close()


def test_it_counts_down_in_fives(tmp_path):
    with (tmp_path / "out").open("w") as output:
        panel = TerminalPanel(output, None)
        for seconds in range(60, 49, -1):
            panel.show(Screen("HOLD", "Press.", "beef", "L1", seconds))
        panel.show(Screen("PASS", "Cold.", "beef", "L1"))
        panel.close()
    assert (tmp_path / "out").read_text().splitlines()[1:] == [
        *(f" HOLD   {seconds} s. Press.  [beef, lot L1]" for seconds in (60, 55, 50)),
        " PASS   Cold.  [beef, lot L1]",
    ]
