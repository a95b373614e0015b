import pytest

from host.fleet.keys import Keys
from shared_models.errors import InputError


@pytest.fixture
def enroll(corecast, tmp_path):
    return lambda *words: corecast("enroll", "--keys", tmp_path / "keys", *words)


def test_a_key_is_private_and_never_printed(enroll, tmp_path):
    printed, keys = enroll("line-2").out, Keys(tmp_path / "keys")
    assert len(keys.key_of("line-2")) == 32
    assert keys.key_of("line-2").hex()[:8] not in printed
    assert keys.path_of("line-2").stat().st_mode & 0o777 == 0o600
    assert keys.folder.stat().st_mode & 0o777 == 0o700
    assert [path.name for path in keys.folder.iterdir()] == ["line-2.key"]
    assert keys.key_of("line-3") is None


def test_a_key_is_replaced_only_when_asked(enroll, tmp_path):
    keys = Keys(tmp_path / "keys")
    enroll("line-2")
    first = keys.key_of("line-2")
    assert "--replace" in enroll("line-2").refusal()
    assert keys.key_of("line-2") == first
    assert enroll("line-2", "--replace").status == 0
    assert keys.key_of("line-2") != first


@pytest.mark.parametrize("name", ["../line", "line 2", "", "a" * 65, "corecast.host"])
def test_a_name_that_is_no_device_makes_no_file(enroll, tmp_path, name):
    assert "like line-2" in enroll(name).refusal()
    assert not list(tmp_path.iterdir())


def test_a_damaged_key_is_refused_without_being_shown(tmp_path):
    (tmp_path / "line-2.key").write_text("abcdef" * 10)
    with pytest.raises(InputError, match=r"line-2\.key: it is not a key") as refusal:
        Keys(tmp_path).key_of("line-2")
    assert "abcdef" not in str(refusal.value)
