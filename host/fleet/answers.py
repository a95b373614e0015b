"""A device's answer to a signed command or coefficient set."""

from collections.abc import Iterable
from typing import NamedTuple

from host.fleet.connection import Delivery
from host.fleet.devices import read_message
from shared_models.messages import ACK, topic

ACCEPTED = "accepted"
REFUSED = "refused"
WAITING = "waiting"  # The device is offline, and the broker keeps the set for it.
UNANSWERED = "unanswered"

WAIT_S = 10.0


class Answer(NamedTuple):
    outcome: str
    reason: str = ""  # The device's own words, when it refused.
    ack: Delivery | None = None


def await_answer(deliveries: Iterable[Delivery], device: str, request: str) -> Answer:
    """The connection must have been listening for acks since before the request was sent."""
    for delivery in deliveries:
        if answer := answer_in(delivery, device, request):
            return answer
    return Answer(UNANSWERED)


def answer_in(delivery: Delivery, device: str, request: str) -> Answer | None:
    if delivery.topic != topic(device, ACK):
        return None
    ack = read_message(delivery.payload)
    if ack.get("request") != request:
        return None
    outcome = ACCEPTED if ack.get("accepted") == 1 else REFUSED
    return Answer(outcome, str(ack.get("reason") or ""), delivery)
