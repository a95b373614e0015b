"""A linked program does what its sources do, or the linker refuses it."""

import json
import runpy
import shutil

import pytest

from host.firmware.linker import CORE, LinkError, link
from host.firmware.recipe import stand_ins
from host.firmware.sources import ROOT, Sources

USES = "\ndef start(): return SIZE, TABLE\n"


def linked(folder, text, replaced=None):
    (folder / "plant.py").write_text("SIZE = 2\nTABLE = {'a': 1}\n" + text)
    return link("plant.start", replaced or {}, folder)


@pytest.mark.parametrize(
    "statement",
    [
        "SIZE *= 3",
        "SIZE = 6",
        "TABLE['a'] = 2",
        "TABLE.update(b=2)",
        "del TABLE['a']",
        "if SIZE: SIZE = 6",
        "for key in 'bc': TABLE[key] = 0",
        "print('starting')",
        "from math import *",
        "def grow():\n    global SIZE\n    SIZE += 1",
        "def note(key): TABLE[key] = 0",
    ],
)
def test_a_statement_that_would_be_lost_is_refused_by_its_line(tmp_path, statement):
    with pytest.raises(LinkError, match=r"plant, line [34]: `"):
        linked(tmp_path, statement + USES)


def test_so_is_a_change_to_another_modules_table(tmp_path):
    (tmp_path / "extras.py").write_text("import plant\nplant.TABLE['b'] = 2")
    with pytest.raises(LinkError, match="extras, line 2"):
        linked(tmp_path, "import extras" + USES)


def test_what_a_pico_never_reaches_stops_no_build(tmp_path):
    linked(tmp_path, "SEEN = []\ndef note(key): SEEN.append(key)" + USES)


@pytest.mark.parametrize(
    "replaced",
    [
        {"plant.OLD_SIZE": "plant.SIZE"},
        {"plant.SIZE": "plant.OLD_SIZE"},
        {"plant.Oven.OLD_heat": "plant.start"},
        {"OLD_plant.SIZE": "plant.SIZE"},
        {"time.OLD_monotonic": "plant.start"},
    ],
)
def test_a_stand_in_for_what_was_renamed_is_refused(tmp_path, replaced):
    with pytest.raises(LinkError, match=r"OLD_.*does not exist"):
        linked(tmp_path, "class Oven:\n    def heat(self): pass" + USES, replaced)


def test_so_is_one_for_what_has_moved_and_is_only_imported(tmp_path):
    (tmp_path / "ovens.py").write_text("def heat(): pass")
    with pytest.raises(LinkError, match=r"plant\.heat, which has moved to ovens\.heat"):
        linked(tmp_path, "from ovens import heat" + USES, {"plant.heat": "plant.start"})


@pytest.mark.parametrize("instrument", ["handheld", "monitor"])
def test_every_name_in_the_recipe_exists_and_would_be_missed(instrument):
    table = stand_ins({"instrument": instrument, "sensors": {}})  # This leaves out the most.
    sources = Sources(table, ROOT)
    for name in {*table, *table.values()}:
        parts = name.split(".")
        for at, part in enumerate(parts):
            with pytest.raises(LinkError, match="does not exist"):
                sources.require([".".join([*parts[:at], f"{part}_old", *parts[at + 1 :]])])


@pytest.mark.parametrize(
    ("file", "old"),
    [
        ("edge/pico/device.py", "class Device"),
        ("edge/pico/device.py", "def run"),
        ("edge/pico/pager.py", "def bound"),
        ("shared_models/fields.py", "class Field"),
    ],
)
def test_renaming_what_the_linker_itself_names_is_refused(tmp_path, file, old):
    for package in ("edge", "shared_models"):
        shutil.copytree(ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("*.pyc"))
    (tmp_path / file).write_text((ROOT / file).read_text().replace(old, f"{old}_new"))
    with pytest.raises(LinkError, match=rf"\.{old.split()[1]}, which does not exist"):
        linked(tmp_path, USES)


def test_a_name_that_nothing_defines_is_refused(tmp_path):
    with pytest.raises(LinkError, match="__file__"):
        linked(tmp_path, "def start(): return __file__")


OVENS = """
class Oven:
    def __init__(self, size, *, hot=True):
        self.log = [size * SIZE + TABLE["a"], size - 1, size - 2, size - 3, size - 4]
        if not hot:
            return
        self.log.append(self.heat(1))

    def heat(self, by):
        return [by + self.log[0], by + self.log[1], by + self.log[2], self.vent(by), "oven"]

    def vent(self, by):
        return [by - self.log[0], by - self.log[1], by - self.log[2], by - self.log[3], "oven"]

    def cool(self, by):
        return [by * self.log[0], by * self.log[1], by * self.log[2], by * self.log[3], "oven"]

    def rest(self, by):
        return [by % self.log[0], by % self.log[1], by % self.log[2], by % self.log[3], "oven"]

class Steamer(Oven):
    def __init__(self):
        super().__init__(7)

    def vent(self, by):
        return [super().vent(by), "steamer"]

def start():
    cold, later = Oven(9, hot=False), Oven(5).rest
    made = [each.log for each in (cold, Steamer(), type(cold)(6), *map(Oven, [8]))]
    return [made, cold.heat(by=2), Steamer().heat(3), Oven.cool(cold, 4), later(11)]
"""


def test_methods_on_pages_are_called_as_python_calls_them(tmp_path, micropython):
    (tmp_path / "pages").mkdir()
    for name, text in linked(tmp_path, OVENS).items():
        (tmp_path / ("" if name == CORE else "pages") / f"{name}.py").write_text(text)
    shutil.copy(ROOT / "edge" / "pico" / "pager.py", tmp_path)
    printed = micropython(f"""
import os, sys, json
os.chdir({str(tmp_path)!r})
sys.path.insert(0, "")
import {CORE}
print(json.dumps({CORE}.prepare()()))
""")
    assert json.loads(printed) == runpy.run_path(str(tmp_path / "plant.py"))["start"]()
