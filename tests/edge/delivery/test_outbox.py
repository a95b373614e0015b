import errno
import json
import os
import subprocess
import sys
from contextlib import closing

import pytest

from edge.delivery.outbox import Outbox
from edge.state import StateFolder
from shared_models.errors import InputError
from shared_models.messages import RESULT, Message


@pytest.fixture
def state(tmp_path):
    with closing(StateFolder(tmp_path)) as folder:
        yield folder


def fill(outbox, numbers):
    for number in numbers:
        outbox.add([Message(RESULT, {"n": number}, "")])


def held(outbox):
    """Each record's `n`, or None for a damaged one."""
    records = iter(outbox.files.read(1).__next__, None)
    return [json.loads(each.payload)["n"] if each.payload else None for each in records]


def files(state):
    return sorted((state.path / "outbox").iterdir())


def test_a_cut_at_any_byte_keeps_the_whole_records_and_the_numbering(state):
    first = Outbox(state, 10**6)
    fill(first, [1, 2])
    (path,) = files(state)
    whole = path.read_bytes()
    for length in range(len(whole) + 1):
        path.write_bytes(whole[:length] + bytes(length % 3))
        outbox, kept = Outbox(state, 10**6), whole[:length].count(b"\n")
        fill(outbox, [9])
        assert held(Outbox(state, 10**6)) == [*[1, 2][:kept], 9]
        assert (outbox.files.stream, outbox.files.last) == (first.files.stream, kept + 1)


@pytest.mark.parametrize("number", [1, 2, 3])
def test_a_damaged_record_costs_only_itself_and_keeps_its_number(state, number):
    fill(Outbox(state, 10**6), [1, 2, 3])
    (path,) = files(state)
    path.write_bytes(path.read_bytes().replace(b'"n": %d' % number, b'"n": 7'))
    outbox = Outbox(state, 10**6)
    fill(outbox, [4])
    assert held(outbox) == [None if each == number else each for each in (1, 2, 3, 4)]


def test_a_failed_write_leaves_nothing_behind(state, monkeypatch):
    def refuse(_descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    outbox = Outbox(state, 10**6)
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", refuse)
        with pytest.raises(OSError, match="No space"):
            fill(outbox, [1])
    fill(outbox, [2])
    assert held(Outbox(state, 10**6)) == [2]


@pytest.mark.parametrize(("sent", "confirmed", "safe"), [(0, None, 0), (99, None, 99), (99, 9, 9)])
def test_it_stays_in_its_limit_and_counts_only_what_nobody_has(state, sent, confirmed, safe):
    outbox = Outbox(state, 5000)
    fill(outbox, range(1, 101))
    outbox.sent = sent
    if confirmed:
        outbox.confirm(confirmed)
    outbox.trim()
    assert 4000 < sum(path.stat().st_size for path in files(state)) <= 5000
    assert held(outbox) == list(range(outbox.files.first, 101))
    assert outbox.dropped == max(outbox.files.first - 1 - safe, 0)
    outbox.save_progress()
    state.flush()
    assert Outbox(state, 5000).status() == outbox.status()


def test_only_what_was_both_sent_and_confirmed_is_removed(state):
    outbox = Outbox(state, 20_000)
    fill(outbox, range(1, 101))
    outbox.sent = 50
    outbox.trim()
    assert outbox.files.first == 1
    outbox.confirm(10**6)
    outbox.trim()
    assert (1 < outbox.files.first <= 51, outbox.confirmed, outbox.dropped) == (True, 100, 0)


def test_a_number_that_a_host_confirmed_is_not_used_again(state):
    outbox = Outbox(state, 10**6)
    fill(outbox, [1, 2])
    outbox.confirm(2)
    outbox.save_progress()
    state.flush()
    files(state)[0].write_bytes(b"")
    assert Outbox(state, 10**6).add([Message(RESULT, {}, "")])[0].sequence == 3


def test_lost_files_start_a_new_stream(state):
    old = Outbox(state, 10**6)
    fill(old, [1])
    files(state)[0].unlink()
    assert Outbox(state, 10**6).files.stream != old.files.stream


def test_a_folder_has_one_user_at_a_time(state):
    with pytest.raises(InputError, match="another process"):
        StateFolder(state.path)


def test_a_killed_process_loses_nothing_that_it_reported_and_frees_the_folder(tmp_path):
    program = f"""
from tests.edge.delivery.test_outbox import *
from pathlib import Path
outbox = Outbox(StateFolder(Path({str(tmp_path)!r})), 10**6)
while True:
    fill(outbox, [outbox.files.last + 1])
    print(outbox.files.last, flush=True)
"""
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE) as process:
        reported = [int(process.stdout.readline()) for _ in range(50)]
        process.kill()
        reported += map(int, process.stdout)
    with closing(StateFolder(tmp_path)) as state:
        assert held(Outbox(state, 10**6))[: len(reported)] == reported
