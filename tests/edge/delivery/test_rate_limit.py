"""What a device does only so often, on a clock that the test moves."""

import json
from contextlib import closing
from types import SimpleNamespace

import pytest

from edge.delivery.inbox import Inbox
from edge.delivery.outbox import Outbox
from edge.delivery.sender import Sender
from edge.state import StateFolder
from shared_models.commands import receipt
from shared_models.messages import ACK, COMMAND, RESULT, Message
from shared_models.trust import Identity
from tests.helpers.sets import FAR_FUTURE_S, KEY


class Wire:
    """A link whose broker acknowledges everything by the next round."""

    def __init__(self):
        self.sent, self._pending = [], []

    def connected(self):
        return True

    def publish(self, _what, payload):
        self.sent.append(json.loads(payload)["sequence"])
        self._pending.append(len(self.sent))
        return len(self.sent)

    def acknowledged(self):
        owed, self._pending = self._pending, []
        return owed


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now_s=0.0, monotonic=lambda: clock.now_s)
    monkeypatch.setattr("edge.delivery.rate_limit.time", clock)
    return clock


@pytest.fixture
def state(tmp_path):
    with closing(StateFolder(tmp_path)) as folder:
        yield folder


@pytest.fixture
def backlog(state, clock):
    outbox, wire = Outbox(state, 10**7), Wire()
    outbox.add([Message(RESULT, {}, "")] * 1500)
    sender = Sender(outbox, wire, lambda message: message)

    def send_for(seconds):
        wire.sent.clear()
        for _ in range(100 * seconds):
            clock.now_s += 0.01
            sender.send()
        return wire.sent

    return SimpleNamespace(outbox=outbox, wire=wire, sender=sender, send_for=send_for)


def test_a_backlog_goes_at_500_a_second_and_a_resend_at_200(backlog):
    backlog.send_for(1)
    assert len(backlog.send_for(1)) == pytest.approx(500, abs=2)
    backlog.send_for(1)
    backlog.sender.take_receipt(receipt(backlog.outbox.files.stream, 0, (1, 1500)))
    assert backlog.send_for(1)[:3] == [1, 2, 3]
    assert len(backlog.send_for(1)) == pytest.approx(200, abs=2)


def test_an_ack_overtakes_a_backlog_and_keeps_its_place_too(backlog):
    backlog.sender.send()
    backlog.sender.send_acks_first(
        backlog.outbox.add([Message(RESULT, {}, ""), Message(ACK, {}, "")])
    )
    assert backlog.wire.sent == [*range(1, 21), 1502]
    backlog.sender.send()
    assert backlog.outbox.sent == 20
    assert backlog.send_for(3) == list(range(41, 1503))


def test_refusals_are_answered_60_a_minute_and_hold_up_no_good_command(state, clock):
    identity = Identity("line-2", "station", KEY)
    inbox = Inbox(identity, SimpleNamespace(names=(), set_lot=lambda *_: None), state)

    def answered():
        return sum(bool(inbox.receive(COMMAND, b"%d" % number, False)) for number in range(100))

    assert answered() == 60
    good = identity.sign_command("set_lot", {"lot": "A"}, 1, FAR_FUTURE_S)
    assert inbox.receive(COMMAND, good, False).fields["accepted"]
    clock.now_s += 10
    assert answered() == 10
