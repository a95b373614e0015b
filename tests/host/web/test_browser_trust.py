"""In a real Chromium: green means safe and now, and nothing happens that its user did not mean."""

import subprocess
import sys
from contextlib import contextmanager
from datetime import UTC, datetime

import pytest
from playwright.sync_api import expect

from host.fleet.commands import tell
from host.fleet.connection import connect
from shared_models.messages import STATUS, topic
from tests.helpers.brokers import wait_until
from tests.helpers.browsers import press, sees, visiting
from tests.helpers.payloads import arrive, result, status
from tests.helpers.plants import DEVICE, Plant
from tests.helpers.sites import PASSWORD, served

pytestmark = pytest.mark.scenario


@contextmanager
def passing_items(config):
    """A device in a process of its own, which ends as in a power cut."""
    words = [sys.executable, "-m", "tests.soak.device", config, "2"]
    with subprocess.Popen(words, stdout=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


def test_a_power_cut_leaves_no_green_behind(browser, idle_mosquitto, tmp_path):
    mosquitto, broker = idle_mosquitto, idle_mosquitto.broker
    settings = ["allow_anonymous true", "persistence true", f"persistence_location {tmp_path}/"]
    settings += ["autosave_interval 1", "autosave_on_changes true"]
    mosquitto.start(*settings)
    config, saved = Plant(tmp_path, broker).config, tmp_path / "mosquitto.db"
    with served(tmp_path, broker=broker) as site, visiting(browser, site.url) as page:
        with passing_items(config):
            expect(page.locator(".tile.pass")).to_be_visible()
            wait_until(lambda: saved.exists() and b'"online"' in saved.read_bytes())
            mosquitto.process.kill()  # First, so that it sends no last will.
            mosquitto.process.wait()
        sees(page, "cannot reach the broker")
        before = site.store.status(DEVICE)
        mosquitto.start(*settings)
        with connect(broker) as connection:
            (retained,) = connection.read_retained(topic(DEVICE, STATUS))
        assert b'"online"' in retained.payload
        wait_until(lambda: site.store.status(DEVICE).received > before.received)
        expect(page.locator("#banner")).to_be_hidden()
        _shows_not_heard(page)
    before = datetime.now(UTC)
    with served(tmp_path, broker=broker) as site:
        wait_until(lambda: site.store.status(DEVICE).received > before)
        with visiting(browser, site.url) as page:
            _shows_not_heard(page)
            with passing_items(config):
                expect(page.locator(".tile.pass")).to_be_visible()


def _shows_not_heard(page):
    """At the first look: to wait for it would let a green that merely times out get by."""
    for name, part in (("Devices", ".device"), ("Line", ".tile")):
        page.get_by_role("link", name=name, exact=True).click()
        assert "Not heard" in page.locator(part).inner_text()
        assert page.locator(f"{part}.pass, {part} .pass").count() == 0


def test_a_form_does_not_undo_a_colleagues_change(browser, mosquitto, tmp_path, request):
    plant = Plant(tmp_path, mosquitto.broker)
    request.addfinalizer(plant.stop)

    def colleague(**labels):
        with connect(plant.broker) as connection:
            tell(connection, plant.keys, DEVICE, "choose_product", labels)
        wait_until(lambda: plant.device().status["lot"] == labels["lot"])

    with served(plant.keys.folder, broker=plant.broker) as site:
        plant.start()
        with visiting(browser, site.url) as page:
            page.get_by_role("link", name="Devices").click()
            page.get_by_text("Change product or lot").click()
            colleague(product="burger", lot="7")
            expect(page.get_by_label("Lot")).to_have_value("7")
            page.get_by_label("Operator").fill("late shift")
            colleague(product="sausage", lot="8")
            press(page, "Send to the device")
            sees(page, "the product is now 'sausage', and the lot is now '8'")
            expect(page.get_by_label("Lot")).to_have_value("8")
            assert plant.tally.job.operator is None
            with page.expect_request("**/commands") as sent:
                press(page, "Send to the device")
            assert sent.value.post_data_json["arguments"] == {"operator": "late shift"}
            sees(page, "accepted the change")
            assert plant.tally.job[:4] == ("sausage", 0, "8", "late shift")


def test_a_double_click_neither_stores_twice_nor_answers_a_question(browser, site):
    arrive(site.store, [result(1, verdict="uncertain", core_c=70.6)])
    with visiting(browser, site.url) as page:
        page.goto(f"{site.url}#/result/1")
        for typed, answer, stored in (
            ("70.2", "below the limit of 71.0 °C. Hold this food", [70.2]),
            ("138", "Not saved.", [70.2]),
            ("138", "The reading is saved.", [70.2, 138]),
        ):
            page.get_by_label("Probe reading").fill(typed)
            page.get_by_role("button", name="Save reading").dblclick(delay=150)
            sees(page, answer)
            assert [each.probe_c for each in site.store.verifications()] == stored
            assert page.locator("main .pass").count() == 0


def test_the_link_that_has_the_focus_opens_its_own_item(browser, site):
    arrive(site.store, [result(number) for number in (1, 2, 3)])
    arrive(site.store, [status(3, health="ok")], "status", datetime.now(UTC))
    with visiting(browser, site.url) as page:
        page.locator("tbody a[href='#/result/2']").focus()
        for numbers in ([4], range(5, 20)):
            arrive(site.store, [result(number) for number in numbers])
            newest = f"#/result/{numbers[-1]}"
            expect(page.locator("tbody a").first).to_have_attribute("href", newest)
        page.keyboard.press("Enter")
        expect(page).to_have_url(f"{site.url}#/result/2")


def test_a_log_out_reaches_every_tab_and_outlasts_a_network_cut(browser, tmp_path):
    with served(tmp_path, PASSWORD) as site, visiting(browser, site.url) as page:
        arrive(site.store, [result(1)])
        page.get_by_label("Password").fill(PASSWORD)
        press(page, "Log in")
        sees(page, "No device has connected yet")
        other, (cookie,) = page.context.new_page(), page.context.cookies()
        other.goto(f"{site.url}#/result/1")
        sees(other, "Verify with a probe")
        page.context.set_offline(True)
        press(page, "Log out")
        for tab in (page, other):
            sees(tab, "You are not logged out until Corecast answers")
        page.context.set_offline(False)
        for tab in (page, other):
            expect(tab.get_by_label("Password")).to_be_visible()
        with_cookie = {"Cookie": f"{cookie['name']}={cookie['value']}"}
        assert site.api.get("devices", headers=with_cookie).status_code == 401
