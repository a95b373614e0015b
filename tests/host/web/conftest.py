import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.helpers.browsers import PATIENCE_MS
from tests.helpers.sites import served


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        pytest.skip("Chromium is not installed")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def site(tmp_path):
    with served(tmp_path) as running:
        yield running
