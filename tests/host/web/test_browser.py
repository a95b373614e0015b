"""The page in a real Chromium."""

import re
import signal
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime
from pathlib import Path

import pytest
from playwright.sync_api import expect

from host.fleet.keys import Keys
from shared_models.coefficients import CoefficientSet
from shared_models.trace import Trace
from shared_models.trust import Identity
from tests.helpers.browsers import press, sees, visiting
from tests.helpers.lessons import running_belt
from tests.helpers.payloads import arrive, result, status, taught_result
from tests.helpers.sites import PASSWORD, client_for, served

MARKUP = '<b id="made">bold</b>&amp;'
RUN = Path(__file__).parents[3] / "docs" / "examples" / "run1.csv"


@contextmanager
def demo():
    words = [
        sys.executable,
        "-c",
        "import sys; from host.cli import main; sys.exit(main())",
        "demo",
    ]
    with subprocess.Popen(words, stdout=subprocess.PIPE, encoding="utf-8") as process:
        try:
            yield process.stdout.readline().removeprefix("The page is at ").strip()
        finally:
            process.send_signal(signal.SIGINT)
            printed = process.stdout.read()
    assert process.returncode == 0
    assert re.search(r"station .* core +[\d.]+ ± +[\d.]+ °C  (PASS|FAIL) +true core", printed)


@pytest.mark.scenario
def test_the_demo_shows_every_instrument_and_calibrates_its_station(browser):
    with demo() as url, visiting(browser, url) as page, client_for(url) as api:
        expect(page.locator(".tile")).to_have_count(5)
        expect(page.locator(".item.measuring").first).to_be_attached()
        expect(page.locator(".item:not(.measuring) .marker").first).to_be_attached()
        expect(page.locator(".chart .bar").first).to_be_attached()
        _calibrate(page)
        page.get_by_role("link", name="Line", exact=True).click()
        expect(page.locator(".tile time")).to_have_count(5)
        for kind in ("station", "handheld", "monitor", "prober"):
            rows = api.get("records", params={"device": f"demo-{kind}", "verdict": "pass"}).json()
            page.goto(f"{url}#/result/{rows['rows'][0]['number']}")
            sees(page, f"demo-{kind} ·")
            expect(page.locator(".chart .dot").nth(5)).to_be_attached()
            expect(page.locator(".chart.filling .line")).to_have_attribute(
                "points", re.compile(" ")
            )


def _calibrate(page):
    page.get_by_role("link", name="Calibrate").click()
    page.get_by_label("Minutes each").fill("3")
    press(page, "Record on the device")
    sees(page, "Recorded 3 of 3.")
    press(page, "Fit")
    # The simulated line's own h is 10 W/m²K.
    h, u95 = re.search(r"([\d.]+) ± ([\d.]+) W/m²K", page.locator(".even").inner_text()).groups()
    assert abs(float(h) - 10) < float(u95) < 4
    press(page, "Push to demo-station")
    sees(page, "demo-station accepted revision 1.")

    for box in page.get_by_role("checkbox").all():
        box.uncheck()
    faulty = re.sub(rb"(?m)^(20(\.0*)?),[^,]+", rb"\1,OPEN", RUN.read_bytes())
    upload = {"name": "run.csv", "mimeType": "text/csv", "buffer": faulty}
    page.get_by_label("Upload: Probed runs").set_input_files(upload)
    for label, value in (("Diameter or thickness", "37mm"), ("Oven", "104C")):
        page.get_by_label(label, exact=True).fill(value)
    press(page, "Fit")
    expect(page.get_by_role("columnheader", name="Error: revision 1")).to_be_visible()
    expect(page.locator(".notice", has_text="Dropped 1 fault value(s)")).to_be_visible()
    press(page, "Push to demo-station")
    sees(page, "demo-station accepted revision 2.")
    press(page, "Roll back to revision 1")
    sees(page, "accepted revision 3, with the values of revision 1.")
    sees(page, "3 · in use")
    press(page, "Roll back to the configuration's own values")
    sees(page, "accepted revision 4, with the configuration's own values.")
    expect(page.get_by_role("button", name="Roll back")).to_be_hidden()
    press(page, "Fit")
    expect(page.get_by_role("columnheader", name="Error: uncalibrated")).to_be_visible()


@pytest.mark.scenario
@pytest.mark.timeout(300)
def test_a_newcomer_teaches_the_demo_another_product(browser):
    with demo() as url, visiting(browser, url) as page:
        expect(page.locator(".tile[aria-current]")).to_contain_text("Cold spot, 50 s after")
        page.get_by_role("link", name="Teach").click()
        sees(page, "The product fillet is taught.")
        page.get_by_label("Product on the belt").select_option("patty")
        press(page, "Change product")
        sees(page, "The product patty is not taught yet")
        page.get_by_label("Readings", exact=True).fill("16")
        press(page, "Begin the lesson")
        expect(page.locator(".item.pointed")).to_be_attached()
        expect(page.get_by_text("With 16 readings, the interval")).to_be_visible(timeout=200_000)
        press(page, "Fit")
        sees(page, "more pieces, thick, thin and cold ones")
        press(page, "Push to demo-belt")
        sees(page, "demo-belt accepted revision 1.")
        sees(page, "The product patty is taught.")
        expect(page.locator(".item.pass").first).to_be_attached()


@pytest.mark.scenario
def test_two_people_share_a_lesson_through_a_reload_and_a_restart(browser, site):
    url, keys = f"{site.url}#/teach", Keys(site.folder)
    with visiting(browser, site.url, 360) as prober, visiting(browser, site.url) as typist:
        with running_belt(site.broker, keys) as belt:
            expect(prober.locator(".tile")).to_contain_text("Nothing passes until")
            for page in (prober, typist):
                page.goto(url)
            press(typist, "°F")
            _begin(prober, "10")
            sees(prober, "leaves no time to take a piece off the belt")
            _begin(prober, "50")
            piece, _ = belt.next_due()
            sees(prober, re.compile(r"Piece \d+: lane \d of 2"))
            assert prober.evaluate("document.documentElement.scrollWidth") == 360
            _enter(prober, "167", "above boiling")
            _enter(typist, "75", "75.0 °F is cold for a cooked piece")
            typist.get_by_label("Probe reading").fill("158")
            press(typist, "°C")
            expect(typist.get_by_label("Probe reading, °C")).to_have_value("70")
            press(typist, "°F")
            _enter(typist, "167", "167.0 °F.")
            sees(prober, "1 of 40 readings.")
            prober.reload()
            prober.get_by_role("combobox", name="Piece").select_option(label=f"{piece}: 75.0 °C")
            _enter(prober, "30", "enter it again")
            _enter(prober, "30", f"Piece {piece}: 30.0 °C.")
            sees(prober, "The probe read 30.0 °C, below the limit")
            expect(typist.get_by_role("option", name=f"{piece}: 86.0 °F")).to_be_attached()
        sees(typist, "must be online")
        with running_belt(site.broker, keys, seed=2) as belt:
            _begin(typist, "50")
            belt.next_due()
            sees(prober, "Now")
            _enter(prober, "76", "76.0 °C.")
            expect(typist.get_by_role("checkbox", checked=True)).to_have_count(2)
            press(typist, "End the lesson")
            expect(prober.get_by_role("button", name="Begin the lesson")).to_be_visible()
            press(typist, "Fit")
            expect(typist.locator(".notice.fail")).to_contain_text("12")


def _begin(page, delay_s):
    page.get_by_label("Oven to probe").fill(delay_s)
    press(page, "Begin the lesson")


def _enter(page, reading, answer):
    page.get_by_label("Probe reading").fill(reading)
    page.get_by_role("button", name="Save reading").dblclick(delay=100)
    expect(page.locator(".notice", has_text=answer)).to_be_visible()


def test_on_a_phone_every_page_fits_and_text_stays_text(browser, site):
    hostile = dict.fromkeys(("lot", "operator", "reasons", "text", "health", "sensor"), MARKUP)
    arrive(site.store, [result(1, **hostile), result(2, **hostile, verdict="fail", core_c=MARKUP)])
    arrive(site.store, [result(3, **hostile)], "alert")
    told = status(3, **hostile, instrument="station", product="sausage", revisions="sausage=0")
    arrive(site.store, [told], "status", datetime.now(UTC))
    with visiting(browser, site.url, width=360) as page:
        for route, text in (
            ("line", "Latest results"),
            ("devices", "Alert"),
            ("result/1", "Verify with a probe"),
            ("records?period=all", "Verdict"),
            ("report?period=all", "Reviewed by"),
            ("calibrate", "Describe and fit"),
            ("teach", "Begin the lesson"),
            ("api", "POST /api/devices/{device}/fits"),
        ):
            page.goto(f"{site.url}#/{route}")
            sees(page, text)
            if route not in ("calibrate", "teach", "api"):
                expect(page.locator("main")).to_contain_text(MARKUP)
            assert page.locator("#made").count() == 0
            assert page.evaluate("document.documentElement.scrollWidth") == 360, route


def test_on_a_phone_no_verdict_is_cut_off(browser, site):
    probed = {"instrument": "prober", "conductivity_w_per_m_k": 0.47, "verdict": "uncertain"}
    probed["conductivity_u95_w_per_m_k"] = 0.005
    arrive(site.store, [result(1, "demo-station")])
    arrive(site.store, [result(2, "demo-handheld", **probed)])
    site.api.post("results/1/checks", json={"probe_c": 60}).raise_for_status()
    with visiting(browser, site.url, width=360) as page:
        for route, text in (("records?period=all", "Uncertain"), ("report?period=all", "Unsafe")):
            page.goto(f"{site.url}#/{route}")
            expect(page.locator("tbody .badge", has_text=text)).to_be_visible()
            overflow = "tables => tables.map((each) => each.scrollWidth - each.clientWidth)"
            assert set(page.locator(".scroll").evaluate_all(overflow)) == {0}, route


def test_on_a_phone_a_monitor_and_a_prober_are_told_in_full(browser, site):
    probed = {"diffusivity_m2_per_s": 1.4e-7, "diffusivity_u95_m2_per_s": 4e-9}
    arrive(site.store, [result(1, instrument="monitor", core_c=3.0, limit_c=None)])
    arrive(site.store, [result(1, "lab", instrument="prober", verdict="uncertain", **probed)])
    told = status(1, instrument="monitor", product="ham", revisions="ham=1", health="ok")
    arrive(site.store, [told, status(1, "lab", instrument="prober")], "status", datetime.now(UTC))
    ham = {"conductivity": 0.45, "density": 1050, "specific_heat": 3400}
    food = CoefficientSet("foods", 1, {"name": "ham", "food": ham})
    signed = Identity("line-2", "monitor", bytes(32)).sign_set("ham", food, 1, 2**31, {})
    site.store.add_set("line-2", "ham", 1, signed.decode())
    site.api.post("results/1/checks", json={"probe_c": 12}).raise_for_status()
    with visiting(browser, site.url, width=360) as page:
        caption = page.locator(".tile p", has_text="Conductivity")
        expect(caption).not_to_contain_text("pass")
        assert caption.evaluate("each => each.scrollWidth - each.clientWidth") == 0
        for route, text in (
            ("result/1", "Do not rely on this pass"),
            ("result/2", "0.140 ± 0.004 mm²/s"),
            ("calibrate/line-2", "Roll back to the configuration's own values"),
        ):
            page.goto(f"{site.url}#/{route}")
            sees(page, text)
            assert page.evaluate("document.documentElement.scrollWidth") == 360, route
        expect(page.get_by_label("Recordings")).to_have_value("1")


def test_a_taught_product_shows_its_cold_spot_wherever_a_core_would_stand(browser, site):
    trace = Trace("surface_c", [5, 10, 15], [80, 78, 77], [0.1, -0.1, 0]).as_text()
    arrive(site.store, [result(1), taught_result(2, trace=trace)])
    arrive(site.store, [status(2, instrument="station", health="ok")], "status", datetime.now(UTC))
    with visiting(browser, site.url, width=360) as page:
        expect(page.locator(".tile")).to_contain_text("50 s after the oven · limit 71.0 °C77.0 ±")
        expect(page.locator(".chart .bar")).to_have_count(1)  # The core is another quantity.
        amounts = ["77.0 ± 2.0 °C cold spot at 50 s", "74.0 ± 1.0 °C"]
        expect(page.locator("td.amount")).to_have_text(amounts)
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        page.goto(f"{site.url}#/result/2")
        sees(page, "Read the probe in this piece's cold spot 50 s after the oven")
        page.get_by_label("Probe reading").fill("76")
        press(page, "Save reading")
        sees(page, "The probe agrees")
        page.goto(f"{site.url}#/report?period=all")
        expect(page.locator("main")).to_contain_text("77.0 to 77.0 °C cold spot at 50 s")


def test_a_manager_logs_in_verifies_in_fahrenheit_and_reports(browser, tmp_path):
    with ExitStack() as server:
        site = server.enter_context(served(tmp_path, PASSWORD))
        arrive(site.store, [result(1), result(2, verdict="fail", core_c=60.0, lot="B")])
        with visiting(browser, site.url) as page:
            page.get_by_label("Password").fill(PASSWORD)
            press(page, "Log in")
            sees(page, "No device has connected yet")
            _verify(page, site)
            _report(page, site)
            page.get_by_role("link", name="Devices").click()
            sees(page, "No alerts.")
            server.close()
            sees(page, "may be out of date")


def _verify(page, site):
    page.goto(f"{site.url}#/result/1")
    press(page, "°F")
    sees(page, "The whole interval, 163.4 to 167.0 °F, is above the limit of 159.8 °F.")
    expect(page.locator(".estimate")).to_have_text("165.2 ± 1.8 °F")
    page.get_by_label("Probe reading, °F").fill("149")
    press(page, "Save reading")
    sees(page, "the probe is on the unsafe side")
    page.reload()
    sees(page, "Do not rely on this pass")
    assert site.store.verifications()[0].probe_c == pytest.approx(65)


def _report(page, site):
    page.get_by_role("link", name="Records").click()
    page.get_by_label("Time").select_option("chosen")
    page.locator("[name=from]").fill("2026-03-10T12:00")
    page.get_by_label("Verdict").select_option("fail")
    press(page, "Show")
    expect(page.locator("tbody .badge")).to_have_text(["Fail"])
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV").click()
    assert download.value.path().read_text().count("line-2") == 1
    page.get_by_role("link", name="Shift report").click()
    expect(page.locator(".totals div")).to_have_text(["1Pass", "1Fail", "0Uncertain"])
    page.emulate_media(media="print")
    expect(page.get_by_role("navigation")).to_be_hidden()
    sees(page, "Unsafe pass")
    page.emulate_media(media="screen")
