"""What docs/api.md promises. A line of promised.txt may gain words, but never lose one."""

import argparse
import doctest
import importlib
import inspect
import pkgutil
from pathlib import Path

import pytest

from edge import cli as edge_cli
from edge.console import build_parser
from edge.wiring import drivers
from edge.wiring.parts import Role
from host import cli as host_cli
from host.web.app import create_app
from shared_models import cooling, foods, freezer, holding, messages, probe, storage
from shared_models.fields import Field
from shared_models.taught import result as taught

DOCS = Path(__file__).parent.parent / "docs"
PROMISED = Path(__file__).with_name("promised.txt")

_SETTINGS = "table, *, foods=None, calibration=None"
# The parameters that are promised. Those after * may be anywhere, and optional ones may be added.
CALLS = {
    "cooling.read_line": _SETTINGS,
    "cooling.Calibration.parse": "text",
    "cooling.Estimator": "line",
    "cooling.Estimator.estimate": "self, times_s, surface_c",
    "cooling.Result.as_dict": "self",
    "freezer.read_pack": _SETTINGS,
    "freezer.Calibration.parse": "text",
    "freezer.Estimator": "pack",
    "freezer.Estimator.estimate": "self, times_s, signal_v, reference_c",
    "freezer.Result.as_dict": "self",
    "probe.read_probe": "table, *, calibration=None",
    "probe.Calibration.parse": "text",
    "probe.Estimator": "probe",
    "probe.Estimator.estimate": "self, times_s, rise_k",
    "probe.Result.as_dict": "self",
    "storage.read_item": _SETTINGS,
    "storage.Calibration.parse": "text",
    "storage.Estimator": "item",
    "storage.Estimator.step": "self, elapsed_s, *readings_c",
    "holding.read_plan": "table, *, organisms=None",
    "holding.Watch": "item, plan",
    "holding.Watch.step": "self, elapsed_s, *readings_c",
    "holding.Watch.as_dict": "self",
    "foods.find_food": "name, *, own=None",
    "foods.read_foods": "table",
    "foods.log_reduction": "organism, times_s, temperatures_c",
    "foods.Food.properties": "self, temperature_c",
    "growth.find_organism": "name, *, own=None",
    "growth.own.read_organisms": "table",
    "growth.Organism.rate_per_h": "self, t_c",
}
PACKAGES = ("cooling", "freezer", "storage", "probe", "holding", "foods", "growth")
# Where the keys of each kind of table are declared.
TABLES = {
    "device": ["edge.config"],
    "station": ["edge.cooling.config", "edge.cooling.view"],
    "handheld": ["edge.freezer.config"],
    "monitor": ["edge.storage.config"],
    "prober": ["edge.probe.config"],
    **{name: [f"shared_models.{name}.settings"] for name in PACKAGES[:4]},
    "holding": ["shared_models.holding.plan"],
    "foods": ["shared_models.foods.settings"],
    "organisms": ["shared_models.growth.own"],
    "probe design": ["host.instruments.probe.design"],
    "probe samples": ["host.instruments.probe.samples"],
}
SAUSAGE = {"food": "sausage", "shape": "cylinder", "size": "50mm"}


def python_names():
    for name in PACKAGES:
        package = importlib.import_module(f"shared_models.{name}")
        yield package.__name__, [each for each in package.__all__ if hasattr(package, each)]


def commands():
    for name, cli in (("corecast", host_cli), ("corecast-edge", edge_cli)):
        yield from _flags(build_parser(name, cli.PROGRAM, None))


def _flags(parser):
    yield parser.prog, [flag for each in parser.arguments for flag in each.option_strings]
    for argument in parser.arguments:
        if isinstance(argument, argparse._SubParsersAction):
            for child in argument.choices.values():
                yield from _flags(child)


def routes():
    document = create_app(None, None).openapi()
    for path, methods in document["paths"].items():
        for method, route in methods.items():
            yield f"{method.upper()} {path}", [each["name"] for each in route.get("parameters", ())]
    for name, schema in document["components"]["schemas"].items():
        yield f"web {name}", schema.get("properties", ())


def topics():
    own = (*messages.SEQUENCED, messages.STATUS, messages.FRAME, messages.COMMAND, messages.RECEIPT)
    yield "topics", [messages.set_topic("D", "P"), *(messages.topic("D", what) for what in own)]


def table_keys():
    for table, modules in TABLES.items():
        values = [each for name in modules for each in vars(importlib.import_module(name)).values()]
        fields = [each for value in values if isinstance(value, tuple | list) for each in value]
        yield f"table {table}", [each.name for each in fields if isinstance(each, Field)]
    for role in (each for each in vars(drivers).values() if isinstance(each, Role)):
        for name, driver in role.drivers.items():
            yield f"driver {role.name} {name}", [key.name for key in (*driver.keys, *role.keys)]


def result_keys():
    line = cooling.read_line(SAUSAGE | {"ambient": 20})
    yield "result cooling", cooling.Estimator(line).estimate([], []).as_dict()
    yield "result taught", taught.Result(taught.Product(None, None), []).as_dict()
    pack = freezer.read_pack({"food": "beef"})
    yield "result freezer", freezer.Estimator(pack).estimate([], [], -28).as_dict()
    point = probe.read_probe({"power": 0.1})
    yield "result probe", probe.Estimator(point).estimate([], []).as_dict()
    item = storage.read_item(SAUSAGE | {"height": "40mm"})
    yield "result holding", holding.Watch(item, holding.read_plan({})).as_dict()


def offered():
    parts = (python_names, commands, routes, topics, table_keys, result_keys)
    return {name: set(words) - {"-h", "--help"} for part in parts for name, words in part()}


def promised():
    lines = (line.partition(":") for line in PROMISED.read_text("utf-8").splitlines())
    return {name: set(words.split()) for name, _, words in lines}


def test_all_that_is_promised_is_still_offered():
    now = offered()
    assert not promised().keys() - now.keys()
    assert not {name: lost for name, words in promised().items() if (lost := words - now[name])}


def test_no_other_python_name_is_exported():
    for package, names in python_names():
        assert set(names) == promised()[package]


@pytest.mark.parametrize("name", CALLS)
def test_a_call_keeps_its_parameters(name):
    parameters = inspect.signature(pkgutil.resolve_name(f"shared_models.{name}")).parameters
    in_order, _, by_name = CALLS[name].partition(", *, ")
    shown = [str(each.replace(annotation=each.empty)) for each in parameters.values()]
    count = len(in_order.split(", "))
    assert ", ".join(shown[:count]) == in_order
    assert set(filter(None, by_name.split(", "))) <= set(shown[count:])
    assert all("=" in each for each in shown[count:])


def test_a_reading_and_properties_keep_their_attributes():
    item = storage.read_item(SAUSAGE | {"height": "40mm"})
    reading = storage.Estimator(item).step(0.0, 4.0, 4.0)
    inside_c = [reading.core_c, reading.warmest_c, reading.coldest_c, reading.mean_c]
    assert inside_c == pytest.approx([4.0] * 4, abs=reading.u95_k)
    assert (reading.known, reading.doubts) == (True, {})
    measured = {"conductivity": 0.4, "density": 1000, "specific_heat": 4000}
    held = foods.read_foods({"gel": measured})["gel"].properties(20)
    given = [held.conductivity_w_per_m_k, held.density_kg_per_m3, held.specific_heat_j_per_kg_k]
    assert [*given, held.diffusivity_m2_per_s] == pytest.approx([0.4, 1000, 4000, 1e-7])


def test_the_examples_run(monkeypatch):
    monkeypatch.chdir(DOCS / "examples")
    failed, tried = doctest.testfile(str(DOCS / "api.md"), module_relative=False, encoding="utf-8")
    assert tried
    assert not failed
