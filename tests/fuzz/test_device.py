"""What a device reads, damaged: it takes it or refuses in one line, and starts again afterward."""

import json
import shutil
from contextlib import closing, suppress

import pytest

from edge.config import read_config, set_up
from edge.delivery.inbox import Inbox
from edge.delivery.outbox import Outbox
from edge.instruments import kind_of
from edge.state import StateFolder
from hardware.simulated.clock import SimulatedClock
from shared_models import checks, signing
from shared_models.coefficients import CoefficientSet, back_to_configured
from shared_models.commands import read_receipt, receipt
from shared_models.errors import InputError
from shared_models.freezer.calibration import element_values
from shared_models.freezer.sensor import PUBLISHED
from shared_models.messages import COEFFICIENTS, COMMAND, RESULT, Message, encode
from shared_models.trust import Identity
from tests.fuzz.mutations import chances, damaged, with_odd_bytes, with_odd_values
from tests.helpers.point_records import as_built_set
from tests.helpers.sets import FAR_FUTURE_S, KEY, sausage_set

_FOOD = {"name": "broth", "food": {"water": 0.9, "protein": 0.1}}
_ELEMENT = element_values(PUBLISHED.element) | {"side_m": 0.015, "constriction": 1.0}
_ELEMENT |= dict.fromkeys(("flux_u95", "face_u95", "constriction_u95"), 0.03)
_STORAGE = {"diffusivity_m2_per_s": 1.2e-7, "air_biot_per_m": 21, "tray_biot_per_m": 110}
_STORAGE |= {"model_u95": 0.05, "sensors": "top+bottom", "shape": "cylinder", "bottom_leads": True}
_STORAGE |= {"size_m": 0.05, "height_m": 0.04}
SETS = {
    "station": sausage_set,
    "station-back": lambda: back_to_configured(0),
    "monitor": lambda: CoefficientSet("storage", 1, _STORAGE),
    "monitor-food": lambda: CoefficientSet("foods", 1, _FOOD),
    "handheld": lambda: CoefficientSet("freezer", 1, _ELEMENT),
}
COMMANDS = {
    "record": {"count": 2, "duration_s": 60},
    "set_lot": {"lot": "A", "operator": "B"},
    "choose_product": {"product": "sausage"},
}


@pytest.fixture(autouse=True)
def _no_waiting_for_the_disk(monkeypatch):
    monkeypatch.setattr("os.fsync", lambda _descriptor: None)


def configured(folder, instrument):
    path = folder / "device.toml"
    shutil.copy(kind_of(instrument).template, path)
    return read_config(path), Identity("line-2", instrument, KEY)


def unsigned(payload):
    return {key: value for key, value in json.loads(payload).items() if key != "signature"}


def check_answer(answer):
    """Whether it accepts. The inbox words an exception as a refusal, but that is still a fault."""
    encode(answer.fields)
    answer.summary.encode()
    assert "\n" not in answer.summary
    assert "please report this" not in answer.summary
    return answer.fields["accepted"]


@pytest.fixture
def _every_refusal_answered(monkeypatch):
    monkeypatch.setattr("edge.delivery.rate_limit.RateLimit.allows", lambda _limit: True)


@pytest.mark.usefixtures("_every_refusal_answered")
@pytest.mark.parametrize("name", SETS)
def test_sets_from_a_faulty_host_with_the_right_key(tmp_path, name):
    config, identity = configured(tmp_path, name.partition("-")[0])
    with set_up(config, SimulatedClock()) as setup:
        products, accepted = setup.products, set()
        inbox, product = Inbox(identity, products, setup.state), products.job.product
        good = unsigned(identity.sign_set(product, SETS[name](), 1, FAR_FUTURE_S))
        for chance in chances(80):
            products.revisions[product] = 0
            body = with_odd_values(chance, good)
            with suppress(InputError, KeyError, TypeError):  # So that it gets past its checks.
                body["checks"] = checks.check_values(CoefficientSet.from_dict(body["set"]))
            if answer := inbox.receive(f"{COEFFICIENTS}/{product}", signing.sign(KEY, body), False):
                accepted.add(check_answer(answer))
                if answer.fields["accepted"]:
                    json.dumps(body["set"]["values"], allow_nan=False)
    assert accepted == {True, False}
    with set_up(config, SimulatedClock()) as setup:
        assert (setup.products.job.revision, setup.products.alerts) == (1, [])


def test_a_point_probes_set():
    good, refused = as_built_set().as_dict(), 0
    for chance in chances(40):
        try:
            odd = CoefficientSet.from_dict(with_odd_values(chance, good))
            checks.check_values(odd)
        except InputError:
            refused += 1
        else:
            json.dumps(odd.values, allow_nan=False)
    assert refused


@pytest.mark.usefixtures("_every_refusal_answered")
def test_commands(tmp_path):
    config, identity = configured(tmp_path, "station")
    with set_up(config, SimulatedClock()) as setup:
        inbox = Inbox(identity, setup.products, setup.state)
        for chance in chances(200):
            inbox.serial = 0
            good = identity.sign_command(*chance.choice(list(COMMANDS.items())), 1, FAR_FUTURE_S)
            if (altered := with_odd_bytes(chance, good)) not in (good, b""):
                assert not check_answer(inbox.receive(COMMAND, altered, False))
            odd = signing.sign(KEY, with_odd_values(chance, unsigned(good)))
            if answer := inbox.receive(COMMAND, odd, False):
                check_answer(answer)


def test_receipts():
    good = json.loads(receipt("5f0c2a9e41d7b386", 5, (6, 9)))
    for chance in chances(500):
        with suppress(InputError):
            read = read_receipt(damaged(chance, good))
            assert type(read["confirmed"]) is int
            assert 0 <= read["confirmed"] <= 2**53


def test_outbox_files_never_give_a_wrong_record_or_lose_a_new_one(tmp_path):
    with closing(StateFolder(tmp_path)) as state:
        for chance in chances(60):
            shutil.rmtree(tmp_path / "outbox", ignore_errors=True)
            outbox = Outbox(state, 3000)
            written = [outbox.add([Message(RESULT, {"n": n}, "")])[0] for n in range(7)]
            path = chance.choice(sorted((tmp_path / "outbox").iterdir()))
            path.write_bytes(with_odd_bytes(chance, path.read_bytes()))
            written += Outbox(state, 3000).add([Message(RESULT, {"n": "new"}, "")])
            held = list(iter(Outbox(state, 3000).files.read(1).__next__, None))
            assert [each.sequence for each in held] == list(range(1, len(held) + 1))
            assert {each for each in held if each.payload} <= set(written)
            assert held[-1] == written[-1]


@pytest.mark.parametrize("name", ["set-sausage", "job", "command", "answered", "outbox"])
def test_state_files(tmp_path, name):
    config, identity = configured(tmp_path, "station")

    def start_and_work():
        with set_up(config, SimulatedClock()) as setup:
            inbox, outbox = Inbox(identity, setup.products, setup.state), Outbox(setup.state, 10**6)
            pushed = identity.sign_set("sausage", sausage_set(), 1, FAR_FUTURE_S)
            told = identity.sign_command("set_lot", {"lot": "A"}, 1, FAR_FUTURE_S)
            for what, payload in ((f"{COEFFICIENTS}/sausage", pushed), (COMMAND, told)):
                if answer := inbox.receive(what, payload, False):
                    check_answer(answer)
                    inbox.note_reported(answer)
            assert (
                outbox.add([Message(RESULT, setup.products.job.labels(), "")])[0].sequence < 2**53
            )
            outbox.confirm(1)
            outbox.save_progress()

    start_and_work()
    (path,) = tmp_path.glob(f"*.state/{name}.json")
    good, refusals = json.loads(path.read_text()), []
    for chance in chances(15):
        path.write_bytes(damaged(chance, good))
        try:
            start_and_work()
        except InputError as error:
            refusals.append(str(error))
    assert all(f"{name}.json is damaged" in each for each in refusals)
