"""The Calibrate page in a real Chromium, beside a device that comes and goes and a colleague."""

import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect

from host.fleet.connection import connect
from host.fleet.keys import Keys
from shared_models.messages import STATUS, encode, topic
from tests.helpers.brokers import wait_until
from tests.helpers.browsers import press, sees, visiting
from tests.helpers.plants import DEVICE, Plant
from tests.soak.device import set_with

RUNS = [Path(__file__).parents[3] / "docs" / "examples" / f"run{n}.csv" for n in (1, 2)]
PUSH = f"Push to {DEVICE}"

pytestmark = pytest.mark.scenario


@pytest.fixture
def plant(site, tmp_path):
    """Its sausage has an oven, a food of its own, and a set in its configuration."""
    (folder := tmp_path / "plant").mkdir()
    plant = Plant(folder, site.broker)
    shutil.copy(folder / f"{DEVICE}.key", site.folder)
    assert Keys(site.folder).devices() == [DEVICE]
    own = "conductivity = 0.42\ndensity = 1000\nspecific_heat = 3400\n"
    named = f'food = "banger"\noven = 107\ncalibration = "{plant.write_set(17, oven_c=107).name}"\n'
    plant.config.write_text(
        f"{plant.config.read_text().replace(own, named, 1)}[foods.banger]\n{own}"
    )
    plant.start()
    wait_until(lambda: site.store.status(DEVICE))
    yield plant
    plant.stop()


def lose_power(plant):
    will = dict.fromkeys(plant.device().status) | {"device": DEVICE, "instrument": "station"}
    plant.go_offline()
    with connect(plant.broker) as connection:
        told = encode(will | {"state": "offline", "format": 1})
        connection.publish(topic(DEVICE, STATUS), told, retain=True)


def colleague(site, what, **given):
    return site.api.post(f"devices/{DEVICE}/{what}", json={"product": "sausage", **given})


def pushes(site, h):
    return colleague(site, "sets", set=set_with(h, oven_c=107).as_dict()).json()


def test_what_is_pushed_is_what_is_on_the_screen(browser, site, plant):
    with visiting(browser, site.url) as page:
        page.get_by_role("link", name="Calibrate").click()
        oven, push = page.get_by_label("Oven", exact=True), page.get_by_role("button", name=PUSH)
        page.get_by_label("Upload: Probed runs").set_input_files(RUNS)
        press(page, "°F")
        expect(oven).to_have_value("224.6F")
        oven.fill("275")
        press(page, "Fit")
        sees(page, "made for an oven at 275.0 °F, not 224.6 °F")
        expect(page.get_by_role("columnheader", name="Error: revision 1")).to_be_visible()
        press(page, "°C")
        expect(oven).to_have_value("135C")
        sees(page, "run1.csv, run2.csv")
        push.click()
        sees(page, "refused revision 2: it does not suit sausage")

        oven.fill("107")
        expect(push).to_be_hidden()
        press(page, "Fit")
        expect(push).to_have_text(PUSH)
        pushes(site, 12)
        sees(page, "has moved to revision 3 since the fit")
        press(page, "Fit")
        expect(push).to_be_visible()
        page.get_by_label("Upload: Probed runs").set_input_files(RUNS[:1])
        sees(page, "have changed since the fit")


def test_notices_follow_a_device_that_loses_power_and_returns(browser, site, plant):
    lose_power(plant)
    wait_until(lambda: site.store.status(DEVICE).fields["product"] is None)
    with visiting(browser, site.url) as page:
        page.get_by_role("link", name="Calibrate").click()
        expect(page.get_by_label("Diameter or thickness")).to_have_value("37mm")
        page.get_by_label("Upload: Probed runs").set_input_files(RUNS[0])
        press(page, "Fit")
        press(page, PUSH)
        sees(page, "is offline. It will get revision 2")
        pushes(site, 12)
        sees(page, "Revision 2 was replaced by a later one")
        press(page, "Cancel revision 3")
        expect(page.locator("tbody .badge")).to_have_text(["Waiting", "Cancelled", "Replaced"])
        plant.start()
        sees(page, "accepted revision 4, with the configuration's own values")
        expect(page.get_by_text("is offline")).to_have_count(0)
        assert plant.tally.h == 17


def test_a_rollback_that_a_colleague_has_overtaken_goes_nowhere(browser, site, plant):
    for h in (11, 12, 13):
        pushes(site, h)
    with visiting(browser, site.url) as page:
        page.get_by_role("link", name="Calibrate").click()

        def overtake(route):
            colleague(site, "rollbacks", to_revision=3).raise_for_status()
            route.continue_()

        page.route("**/rollbacks", overtake)
        press(page, "Roll back to revision 3")
        sees(page, "is now on revision 5 for sausage, not 4, so nothing was sent")
        assert plant.tally.h == 12
