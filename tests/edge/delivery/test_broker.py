from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from edge.delivery.broker import PASSWORD_VARIABLE, BrokerUrl
from shared_models.errors import InputError

read = BrokerUrl("url", "").read


@pytest.mark.parametrize(
    ("url", "parts"),
    [
        ("mqtt://localhost", ("localhost", 1883, None, False)),
        ("mqtts://anna%40plant@127.0.0.1/", ("127.0.0.1", 8883, "anna@plant", True)),
        (" MQTT://[::1]:1884", ("::1", 1884, None, False)),
    ],
)
def test_an_address_is_taken_apart(url, parts):
    broker = read(url)
    assert (broker.host, broker.port, broker.user, bool(broker.tls)) == parts


@pytest.mark.parametrize(
    "url",
    ["localhost", "http://localhost", "mqtt://", "mqtt://localhost:0", "mqtt://localhost:70000", 5],
)
def test_anything_else_is_refused(url):
    with pytest.raises(InputError, match="write it like"):
        read(url)


@pytest.mark.parametrize("url", ["mqtt://a:s3cret@localhost", "a:s3cret@localhost", "x://a:s3cret"])
def test_a_password_in_the_address_is_refused_and_not_repeated(url):
    with pytest.raises(InputError) as refusal:
        read(url)
    assert "s3cret" not in str(refusal.value)


@given(st.text("ab.:@[]%0/-", max_size=12))
def test_whatever_is_accepted_can_be_handed_to_a_socket(rest):
    with suppress(InputError):
        assert read(f"mqtt://{rest}").host.encode("idna")


def test_the_password_file_wins_over_the_environment(tmp_path, monkeypatch):
    monkeypatch.setenv(PASSWORD_VARIABLE, "other")
    (tmp_path / "password").write_bytes(b"\xef\xbb\xbfs3cret\r\n")
    assert read("mqtt://anna@localhost").secured(tmp_path / "password").password == b"s3cret"
