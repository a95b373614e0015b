import hmac
import json
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shared_models import checks, signing
from shared_models.coefficients import CoefficientSet, back_to_configured
from shared_models.errors import InputError
from shared_models.freezer.calibration import element_values
from shared_models.freezer.sensor import PUBLISHED
from shared_models.trust import Identity
from tests.helpers.sets import KEY, sausage_set

DEVICE = Identity("line-2", "station", KEY)
GOOD = DEVICE.sign_set("sausage", sausage_set(), 5, 2000)


def accept(payload, device=DEVICE, revision=4, now_s=1000):
    return device.accept_set(payload, "cooling", {"sausage": revision}, now_s)


def signed(values=(), **changes):
    """As a host with the right key but a fault of its own would send it."""
    body = json.loads(GOOD) | changes
    del body["signature"]
    body["set"]["values"].update(values)
    return signing.sign(KEY, body)


@given(st.binary(max_size=64), st.binary(max_size=300))
def test_the_signature_is_the_standard_librarys_hmac(key, data):
    assert signing.hmac_sha256(key, data) == hmac.digest(key, data, "sha256")


def test_it_covers_the_bytes_that_the_manual_says():
    assert json.loads(GOOD)["signature"] == hmac.new(KEY, GOOD[79:], "sha256").hexdigest()


def test_a_good_set_is_accepted_under_its_new_revision():
    product, coefficients = accept(GOOD)
    assert (product, coefficients.revision) == ("sausage", 5)
    assert coefficients.values == sausage_set().values


@given(st.integers(0, len(GOOD) - 1), st.integers(1, 255))
def test_any_changed_byte_is_refused(at, flip):
    with pytest.raises(InputError, match="sign"):
        accept(GOOD[:at] + bytes([GOOD[at] ^ flip]) + GOOD[at + 1 :])


@pytest.mark.parametrize(
    ("payload", "reason"),
    [
        (json.dumps(sausage_set().as_dict()).encode(), "not signed"),
        (GOOD[:-1], "altered"),
        (GOOD + b" " * 70_000, "too large"),
        (signed(format=2), "format is 2.*upgrade"),
        (signed(format="1"), "format is '1', not a whole number"),
        (signed(format=None), "format is None, not a whole number"),
        (signed(set=back_to_configured(-1).as_dict() | {"revision": 5}), "values.revision"),
        (signed(set=sausage_set().as_dict() | {"format": 2}), "format is 2"),
        (signed(set=sausage_set().as_dict() | {"method": "freezer"}), "for 'freezer'"),
        (signed(device="line-3"), "device 'line-3'"),
        (signed(instrument="handheld"), "instrument 'handheld'"),
        (signed(product="ham"), "no product 'ham'"),
        (signed(expires=999), "expired"),
        (signed(revision=4), "replayed"),
        (signed(revision=6), "holds revision 5"),
        (signed({"wet": math.nan}), "not a number"),
        (signed({"h_w_per_m2_k": math.inf}), "not a number"),
        (signed({"conductivity_w_per_m_k": -0.4}), "outside"),
        (signed({"conductivity_w_per_m_k": 0.4}), "check value"),
        (signed(checks={}), "check value"),
        (signed(checks={"core_c": 10**400}), "check value"),
        (DEVICE.sign_command("measure", {}, 9, 2000), "purpose"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_refusal_gives_its_reason(payload, reason):
    with pytest.raises(InputError, match=reason):
        accept(payload)


def test_without_a_key_nothing_is_accepted():
    with pytest.raises(InputError, match="not enrolled"):
        accept(GOOD, Identity("line-2", "station", None))


def test_an_unset_clock_still_refuses_replays():
    assert accept(GOOD, now_s=None)
    with pytest.raises(InputError, match="replayed"):
        accept(GOOD, revision=5, now_s=None)
    command = DEVICE.sign_command("set_lot", {"lot": "A"}, 9, 2000)
    assert DEVICE.accept_command(command, 8, None)[2]["lot"] == "A"
    with pytest.raises(InputError, match="replayed"):
        DEVICE.accept_command(command, 9, None)


def test_the_loss_check_is_convection_plus_radiation():
    expected = 10 * 50 + 0.95 * 5.670374e-8 * (343.15**4 - 293.15**4)
    assert checks.check_values(sausage_set())["loss_w_per_m2"] == pytest.approx(expected, 1e-4)


def test_a_picos_heap_accepts_what_the_host_signed_and_nothing_else(micropython):
    values = element_values(PUBLISHED.element) | {"side_m": 0.015, "constriction": 1.0}
    values |= dict.fromkeys(("flux_u95", "face_u95", "constriction_u95"), 0.03)
    sensor = CoefficientSet("freezer", 1, values)
    good = Identity("dock", "handheld", KEY).sign_set("peas", sensor, 5, 2000)
    # The paper's f₂ = 100.1·(1 + 1.2·p), at p = 1.
    assert json.loads(good)["checks"]["fast_face_k_per_v"] == pytest.approx(220.22)
    printed = micropython(f"""
from shared_models.trust import Identity
device, good = Identity("dock", "handheld", {KEY!r}), {good!r}
for payload in (good, good.replace(b"0.015", b"0.016")):
    try:
        print(device.accept_set(payload, "freezer", {{"peas": 0}}, None)[1].revision)
    except ValueError as error:
        print(error)
""")
    assert printed.startswith("5\nits signature is wrong")
