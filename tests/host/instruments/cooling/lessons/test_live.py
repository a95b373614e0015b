import pytest

from host.fleet.answers import ACCEPTED, REFUSED, Answer
from host.instruments.cooling.lessons import live
from host.instruments.cooling.lessons.live import Teaching
from host.instruments.cooling.lessons.readings_folder import ReadingsFolder
from host.instruments.cooling.lessons.terminal import OperatorDialog
from shared_models.errors import InputError
from shared_models.verdict import Limit

PATTY = {"product": "patty", "probe_delay_s": 50.0}


def pointing(number, probe_in_s, taken=0):
    picture = {"rows": 1, "columns": 2, "pixels": "AP8="}
    piece = {"number": number, "kind": "thick", "lane": 2, "lanes": 3, "across_m": 0.22}
    piece |= {"probe_in_s": probe_in_s, "picture": picture}
    return Teaching(wanted=40, taken=taken, probe_delay_s=50, thermocouple=False, piece=piece)


class Terminal:
    def __init__(self):
        self.sent, self.said = [], []
        self.dialog = OperatorDialog("line-2", self._send, self.said.append, Limit(74.0, True))

    def _send(self, piece, probe_c):
        self.sent.append((piece, round(probe_c, 1)))
        return Answer(ACCEPTED)


def test_a_reading_goes_to_the_piece_that_was_due_and_not_to_the_next():
    terminal = Terminal()
    terminal.dialog.see(pointing(7, 20))
    terminal.dialog.take("71")
    assert "no piece is due" in terminal.said[-1]
    for teaching in (pointing(7, -1), pointing(8, 30)):
        terminal.dialog.see(teaching)
    terminal.dialog.take("167F")
    terminal.dialog.see(pointing(8, 2))
    terminal.dialog.take(" 76.5 ")
    terminal.dialog.take("7 = 74")
    assert terminal.sent == [(7, 75.0), (8, 76.5), (7, 74.0)]
    assert not any("below the limit" in line for line in terminal.said)
    terminal.dialog.take("8 = 70")
    assert "below the limit of 74.0 °C. Hold this food" in terminal.said[-1]


def test_another_lesson_forgets_the_pieces_of_the_last():
    due = live.DuePieces()
    for teaching in (pointing(7, 0, taken=3), None):
        due.note(teaching)
    assert due.numbers == [7]  # Its last reading can still be corrected.
    due.note(pointing(1, 30))
    assert due.numbers == []


def test_the_countdown_names_the_piece_once_and_skips_calls_that_are_past():
    terminal = Terminal()
    for probe_in_s in (18.5, 18, 4, 3, -0.5, -1):
        terminal.dialog.see(pointing(12, probe_in_s))
    assert "@@\nPiece 12, a thick one: lane 2 of 3, 220 mm across" in terminal.said[0]
    assert terminal.said[1:] == ["  5 s", "  Now read the probe in piece 12."]


@pytest.mark.parametrize(
    ("typed", "why", "sent"),
    [
        (["165", "165"], "Fahrenheit", []),
        (["74F", "74"], "Celsius", [(1, 74.0)]),
        (["7.4", "7.4"], "enter it again", [(1, 7.4)]),
        (["74,5"], "decimals with a point", []),
        (["warm"], "not a number", []),
        (["74 75"], "not a known unit", []),
    ],
)
def test_a_slip_is_told_and_not_sent(typed, why, sent):
    terminal = Terminal()
    terminal.dialog.see(pointing(1, 0))
    terminal.said.clear()
    for line in typed:
        terminal.dialog.take(line)
    assert why in terminal.said[0]
    assert terminal.sent == sent


def test_a_released_device_is_told_to_be_too_old(monkeypatch):
    released = "command: 'teach' is not one of choose_product, measure, record, set_lot"
    monkeypatch.setattr(live, "tell", lambda *_: Answer(REFUSED, released))
    assert "update it" in live.begin(None, None, "line-2", 40, 50).reason


def test_a_reading_that_another_order_overtook_is_sent_again(monkeypatch):
    late = "it is replayed or out of date: serial 5 is not above 5; send it again"
    answers = [Answer(ACCEPTED), Answer(REFUSED, late)]
    monkeypatch.setattr(live, "tell", lambda *_: answers.pop())
    assert live.send_reading(None, None, "line-2", 1, 74).outcome == ACCEPTED


def test_a_folder_keeps_the_last_reading_of_each_piece_and_resumes_only_its_own(tmp_path):
    out = tmp_path / "patty.json"
    with ReadingsFolder(out, PATTY, resume=False):
        pass
    assert list(tmp_path.iterdir()) == []
    with ReadingsFolder(out, PATTY, resume=False) as folder:
        for id_, piece in (("a", 9), ("b", 10), ("c", 9), ("a", 9)):
            folder.keep({"id": id_, "request": "first", "piece": piece, "csv": id_})
    with pytest.raises(InputError, match="--resume"):
        ReadingsFolder(out, PATTY, resume=False)
    with pytest.raises(InputError, match="choose another --out"):
        ReadingsFolder(out, PATTY | {"product": "fillet"}, resume=True)
    with ReadingsFolder(out, PATTY, resume=True) as folder:
        folder.keep({"id": "d", "request": "after a restart", "piece": 9, "csv": "d"})
    assert [path.read_text() for path in folder.files] == ["c", "b", "d"]
