"""A new instrument is a package and an entry in `INSTRUMENTS`. Nothing else changes for it."""

import os
import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

from host.instruments import INSTRUMENTS
from tests.helpers.browsers import sees, visiting
from tests.helpers.payloads import arrive, result, status
from tests.helpers.sites import served

ROOT = Path(__file__).parents[3]
FILES = {
    "__init__.py": """
from edge.console import Command
from host.descriptor import Descriptor

DESCRIPTOR = Descriptor(
    "fryer", "frying", "Fryer watch", "crust_c", "crust_u95_k", "Crust",
    package="frying",
    why_not_cleared="the crust is what is judged",
    commands={"fry": Command("command", "Judge a crust")},
    calibrations={"frying": Command("command", "Fit a fryer")},
    forms="forms",
    routes=["api"],
)
""",
    "command.py": """
from edge.console import add_flags
from shared_models.fields import Choice, Quantity
from shared_models.units import TEMPERATURE

EXAMPLE = "corecast fry --oil 170"
FIELDS = [
    Quantity("oil", "the oil's", TEMPERATURE, (100, 220)),
    Choice("basket", "its mesh", ["fine", "wide"]),
]

def configure(parser):
    add_flags(parser, "the fryer", FIELDS)

def run(args):
    print("Fried at", args.oil)
    return 0
""",
    "forms.py": """
from frying.command import FIELDS
from host.web.forms import Ask, Form, Slot, settings_of

settings = settings_of(FIELDS, [Ask("oil", "Oil", "170C"), Ask("basket", "Basket")])
slots = [Slot("runs", "Fried runs", "Time and crust.", 3)]
FORMS = {"frying": Form(advice="Fry a batch.", slots=slots, settings=settings, shown=[])}
""",
    "api.py": """
from fastapi import APIRouter

router = APIRouter(tags=["Frying"])
router.get("/oils")(lambda: ["sunflower"])
""",
    "page/index.js": """
export const facts = (fields) => [["Oil's age", `${fields.oil_h} h`]];
export const pages = { oils: { title: "Oils", show: ({ root }) => root.append("All fresh") } };
""",
}
FRIED = {"instrument": "fryer", "crust_c": 131.0, "crust_u95_k": 4.0, "oil_h": 12}


@pytest.fixture
def package(tmp_path, monkeypatch):
    for name, text in FILES.items():
        (path := tmp_path / "frying" / name).parent.mkdir(exist_ok=True)
        path.write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    yield tmp_path / "frying"
    for name in [name for name in sys.modules if name.partition(".")[0] == "frying"]:
        del sys.modules[name]


@pytest.fixture
def fryer_site(package, tmp_path):
    INSTRUMENTS.append(runpy.run_path(package / "__init__.py")["DESCRIPTOR"])
    try:
        with served(tmp_path) as site:
            arrive(site.store, [result(1, **FRIED, verdict="uncertain")])
            arrive(site.store, [status(1, instrument="fryer", product="chips")], "status")
            yield site
    finally:
        INSTRUMENTS.pop()


def python(program, *words):
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "PYTHONUTF8": "1"}
    command = [sys.executable, "-c", program, *map(str, words)]
    return subprocess.check_output(command, env=environment, cwd=ROOT, encoding="utf-8")


def with_fryer(*words):
    """The command line is put together on import, so this needs a process of its own."""
    listed = "import frying, host.instruments as it; it.INSTRUMENTS.append(frying.DESCRIPTOR)"
    return python(f"{listed}; from host.cli import main; main()", *words)


def test_its_commands_are_offered(package):
    assert re.search(r"design-probe[^\n]*\s+fry +Judge a crust\s+inspect", with_fryer("--help"))
    assert with_fryer("calibrate", "frying", "--oil", "170") == "Fried at 170\n"


def test_its_results_are_reported_and_verified_by_its_own_figure(fryer_site):
    [batch] = fryer_site.api.get("report").json()["batches"]
    assert (batch["quantity"], batch["lowest_c"]) == ("crust_c", 131)
    check = fryer_site.api.post("results/1/checks", json={"probe_c": 74}).json()["check"]
    assert "does not clear the food: the crust is what is judged" in check["finding"]
    database = fryer_site.folder / "records.sqlite"
    listing = with_fryer("verify", "--device", "line-2", "--database", database)
    assert "crust 131.0 ± 4.0 °C, limit 71.0 °C; core 74.0" in listing


def test_the_api_has_its_description_routes_and_form(fryer_site):
    described = fryer_site.api.get("instruments").json()["instruments"][-1]
    assert (described["name"], described["key"]) == ("fryer", "crust_c")
    assert "package" not in described
    assert fryer_site.api.get("oils").json() == ["sunflower"]
    oil, basket = fryer_site.api.get("devices/line-2/calibration").json()["form"]["settings"]
    assert (oil["degrees"], basket["options"]) == ("temperature", ["fine", "wide"])


def test_the_page_shows_it_beside_an_instrument_that_is_unknown(fryer_site, browser):
    arrive(fryer_site.store, [result(1, "newer", instrument="smoker", core_c=68.5)])
    with visiting(browser, fryer_site.url) as page:
        expect(page.locator(".tile")).to_contain_text(re.compile("Crust.*131.0 ± 4.0"))
        page.get_by_role("link", name="Oils").click()
        sees(page, "All fresh")
        page.goto(f"{fryer_site.url}#/result/1")
        sees(page, "12 h")
        page.goto(f"{fryer_site.url}#/result/2")
        expect(page.locator(".lead")).to_contain_text(re.compile("Core.*68.5 ± 1.0"))


def test_shared_code_names_no_instrument():
    """The firmware's builder is left out: it works on the devices' own source."""
    names = "|".join(each.name for each in INSTRUMENTS)
    methods = "|".join(each.method for each in INSTRUMENTS)
    naming = re.compile(rf'"({names})"|(edge|shared_models)\.({methods})\b|== "({methods})"')
    shared = [
        path
        for path in (ROOT / "host").rglob("*")
        if path.suffix in (".py", ".js")
        and path.relative_to(ROOT).parts[1] not in ("instruments", "firmware")
    ]
    lines = [(path.name, line) for path in shared for line in path.read_text("utf-8").splitlines()]
    assert len(shared) > 100
    assert not [(name, line) for name, line in lines if naming.search(line) and ">>>" not in line]


def test_listing_the_commands_imports_only_the_descriptors():
    loaded = python("import sys, host.cli; print(*sys.modules)").split()
    own = {name for name in loaded if name.startswith("host.instruments.")}
    assert own == {each.package for each in INSTRUMENTS}
    assert not {"numpy", "pydantic"} & set(loaded)
