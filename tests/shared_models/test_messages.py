import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shared_models.errors import InputError
from shared_models.messages import DeviceName, encode

VALUES = st.none() | st.booleans() | st.floats() | st.text() | st.lists(st.text())


@given(st.dictionaries(st.text(), VALUES))
def test_every_payload_is_flat_strict_json(fields):
    payload = json.loads(encode(fields), parse_constant=pytest.fail)
    assert payload.keys() == fields.keys() | {"format"}
    assert {type(value) for value in payload.values()} <= {int, float, str, type(None)}


@pytest.mark.parametrize("name", ["", "a/b", "+", "#", "line 2", "línea", "x" * 65, 2])
def test_a_name_that_would_change_the_topic_is_refused(name):
    with pytest.raises(InputError):
        DeviceName("device", "").read(name)


def test_micropython_writes_the_same_payload(micropython):
    printed = micropython(
        "from shared_models.messages import encode\n"
        "print(encode({'a': float('inf'), 'b': True, 'c': ['71 °C.', 'Hot.']}).decode())"
    )
    assert json.loads(printed) == {"a": None, "b": 1, "c": "71 °C. Hot.", "format": 1}
