import pytest

from tests.helpers.sites import served


@pytest.fixture
def site(tmp_path):
    with served(tmp_path) as running:
        yield running
