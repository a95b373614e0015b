import subprocess
import sys

import pytest

from host import progress as module
from host.progress import progress, working
from tests.helpers.terminals import on_terminal

START = "import sys, time, host.progress as p; p.QUIET_S = 0.01\n"


@pytest.mark.parametrize(
    ("work", "shown"),
    [
        ("for n in p.progress(range(4), 'Sums', 4): time.sleep(.15); n == 2 and input()", "50%"),
        ("with p.working('Sums'): input()", "Sums… 00:0"),
    ],
)
def test_a_terminal_shows_it_on_standard_error_and_is_wiped(work, shown):
    program = f"{START}{work}\nprint('done', file=sys.stderr)"
    words = [sys.executable, "-X", "utf8", "-c", program]
    with on_terminal(words, stdout=subprocess.DEVNULL) as screen:
        screen.read_until(shown)
        screen.type("\n")
        assert " \rdone" in screen.read_until("done")


def test_a_pipe_gets_nothing(capsys, monkeypatch):
    monkeypatch.setattr(module, "QUIET_S", 0)
    with working("Fitting"):
        assert list(progress("abc", "Reading", 3)) == ["a", "b", "c"]
    assert capsys.readouterr() == ("", "")
