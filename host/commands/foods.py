"""`corecast foods`: the named foods and limits."""

import argparse
from collections.abc import Iterator
from typing import Any

from edge.console import ANSWERED, add_flags, add_output_flags, answer, flag_settings
from host.foods import add_foods_flag, own_foods
from shared_models.fields import Quantity
from shared_models.foods import Food, find_food
from shared_models.foods.catalogue import food_names
from shared_models.foods.food import COLDEST_C, HOTTEST_C
from shared_models.foods.limits import named_limits
from shared_models.units import TEMPERATURE
from shared_models.verdict import Limit

EXAMPLE = "corecast foods beef --temperature -18"

_FIELDS = (
    Quantity("temperature", "the food's temperature", TEMPERATURE, (COLDEST_C, HOTTEST_C), 20.0),
)
# Each property's JSON key, heading, unit, and the factor from SI to that unit with its format.
_COLUMNS = (
    ("conductivity_w_per_m_k", "conductivity", "W/mK", 1.0, ".3f"),
    ("density_kg_per_m3", "density", "kg/m³", 1.0, ".0f"),
    ("specific_heat_j_per_kg_k", "specific heat", "J/kgK", 1.0, ".0f"),
    ("diffusivity_m2_per_s", "diffusivity", "mm²/s", 1e6, ".3f"),
)
_COVERS = {
    "poultry": "poultry, whole or minced; wild game; stuffed food",
    "ground-meat": "minced meat other than poultry",
    "injected-meat": "injected or mechanically tenderised meat",
    "minced-fish": "minced or flaked fish",
    "roasts": "whole roasts of beef, lamb, pork or ham",
    "whole-cuts": "intact steaks and chops; not roasts, nor injected or tenderised meat",
    "fish": "intact fish; not minced or stuffed",
    "reheating": "cooked food, reheated for hot holding",
    "hot-holding": "cooked food that is kept hot",
    "uk-cooking": "cooking in the UK",
    "scotland-reheating": "reheating in Scotland",
    "cold-holding": "chilled food",
    "frozen": "frozen food; not fish, shellfish, ice cream or quick-frozen food",
    "frozen-fish": "frozen fish, fish products, molluscs and crustaceans",
    "quick-frozen": "any food that is sold as quick-frozen",
    "ice-cream": "ice cream",
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="show only this food")
    add_flags(parser, "conditions", _FIELDS)
    add_foods_flag(parser)
    add_output_flags(parser, judges=False)


def run(args: argparse.Namespace) -> int:
    temperature_c = flag_settings(args, _FIELDS)["temperature"]
    own = own_foods(args)
    everything = args.name is None
    foods = [find_food(name, own) for name in (food_names(own) if everything else [args.name])]
    rows = [
        _describe_food(food, temperature_c) | {"own": food.name in own}
        for food in foods
        if food.knows(temperature_c) or not everything
    ]
    limits = [_describe_limit(name, limit) for name, limit in named_limits() if everything]
    document = {"format": 1, "temperature_c": temperature_c, "foods": rows, "limits": limits}
    answer(args, document, [*_food_lines(rows, temperature_c), *_limit_lines(limits)])
    return ANSWERED


def _describe_food(food: Food, temperature_c: float) -> dict[str, Any]:
    properties = food.properties(temperature_c)
    values = {key: getattr(properties, key) for key, *_ in _COLUMNS}
    return {"name": food.name, **values, "freezing_c": food.freezing_c}


def _describe_limit(name: str, limit: Limit) -> dict[str, Any]:
    return {
        "name": name,
        "temperature_c": limit.temperature_c,
        "safe_above": limit.safe_above,
        "hold_s": limit.hold_s,
        "source": limit.source,
        "covers": _COVERS[name],
    }


def _food_lines(rows: list[dict[str, Any]], temperature_c: float) -> Iterator[str]:
    table = [
        [f"Food at {temperature_c:.4g} °C", *(column[1] for column in _COLUMNS), "freezes at"],
        ["", *(column[2] for column in _COLUMNS), "°C"],
    ]
    for row in rows:
        name = row["name"] + (" (yours)" if row["own"] else "")
        values = (format(row[key] * factor, style) for key, _, _, factor, style in _COLUMNS)
        table.append([name, *values, f"{row['freezing_c']:.1f}"])
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for name, *cells in table:
        yield "  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])


def _limit_lines(limits: list[dict[str, Any]]) -> Iterator[str]:
    if limits:
        yield f"\n{'Limit':<20}{'the core must be':<30}source"
    for limit in limits:
        rule = f"{'at least' if limit['safe_above'] else 'at most'} {limit['temperature_c']:.1f} °C"
        hold = f" for {limit['hold_s']:g} s" if limit["hold_s"] else ""
        yield f"{limit['name']:<20}{rule + hold:<30}{limit['source']}"
        yield f"{'':<20}for {limit['covers']}"
