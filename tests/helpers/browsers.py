"""Visiting the page. A script's error, or a request to anywhere else, fails the test."""

import re
from contextlib import contextmanager

from playwright.sync_api import expect

PATIENCE_MS = 60_000  # Other tests share the machine.
TROUBLE = re.compile("Content Security Policy|Trusted|attribute")


@contextmanager
def visiting(browser, url, width=1280):
    troubles = []
    with browser.new_context(
        viewport={"width": width, "height": 800}, locale="en-GB", timezone_id="UTC"
    ) as context:
        page = context.new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", troubles.append)
        page.on("console", lambda line: TROUBLE.search(line.text) and troubles.append(line.text))
        page.on("request", lambda sent: sent.url.startswith(url) or troubles.append(sent.url))
        page.on("dialog", lambda dialog: dialog.accept())
        page.goto(url)
        yield page
    assert troubles == []


def press(page, name):
    page.get_by_role("button", name=name).click()


def sees(page, text):
    expect(page.get_by_text(text).first).to_be_visible()
