"""Users' own parameter sets, from `[organisms.NAME]` tables."""

import math

from shared_models.errors import InputError, quoted
from shared_models.fields import REQUIRED, Choice, Quantity, Section, Settings, Switch, Text
from shared_models.growth import laws
from shared_models.growth.catalogue import plain_name
from shared_models.growth.curves import MODELS, NO_LAG, fujikawa_lag
from shared_models.growth.organism import UNITS, Organism
from shared_models.messages import DeviceName
from shared_models.units import FRACTION, NUMBER, TEMPERATURE

MAX_ORGANISMS = 500
_SPAN_C = (-20.0, 80.0)
_PEAK_RATES = (1e-3, 15.0)  # ln/h. The fastest known bacteria reach about 6.

_FIELDS = (
    Text("source", "where the numbers come from", REQUIRED),
    Text("food", "what it was grown in", REQUIRED),
    Choice("unit", f"the rate's: {', '.join(sorted(UNITS))}", sorted(UNITS), REQUIRED),
    Quantity("range_from", "the coldest at which it was measured", TEMPERATURE, _SPAN_C, REQUIRED),
    Quantity("range_to", "the warmest at which it was measured", TEMPERATURE, _SPAN_C, REQUIRED),
    Quantity("t_min", "where the rate law reaches zero", TEMPERATURE, _SPAN_C, REQUIRED),
    Quantity("t_max", "above which it does not grow", TEMPERATURE, _SPAN_C, REQUIRED),
    Quantity("grows_from", "the coldest at which it was seen to grow", TEMPERATURE, _SPAN_C),
    Quantity("b", "the slope of √rate", NUMBER, (1e-4, 2.0)),
    Quantity("c", "Ratkowsky's fall toward t_max", NUMBER, (1e-3, 10.0)),
    Quantity("t_opt", "where it grows fastest", TEMPERATURE, _SPAN_C),
    Quantity("rate_opt", "the rate there", NUMBER, (1e-4, 500.0)),
    Quantity("rate_u95", "the rate's 95 % tolerance", FRACTION, (0.0, 0.9), 0.2),
    Choice("model", "how it starts to grow", MODELS, NO_LAG),
    Quantity("q0", "Baranyi's initial state", NUMBER, (1e-6, 100.0)),
    Quantity("n", "Fujikawa's lag exponent", NUMBER, (1.0, 100.0)),
    Quantity("m", "Fujikawa's ceiling exponent", NUMBER, (0.1, 10.0), 1.0),
    Quantity("max_count", "log10 CFU/g at which growth stops", NUMBER, (4.0, 12.0), 9.0),
    Quantity("toxin_count", "log10 CFU/g from which it makes toxin", NUMBER, (1.0, 12.0)),
    Quantity("limit", "the log10 growth allowed", NUMBER, (0.01, 10.0), 1.0),
    Switch("verified", "whether the rates were checked against measurements", False),
)


def read_organisms(table: dict[str, object]) -> dict[str, Organism]:
    """The sets in the table `organisms`, by name."""
    if len(table) > MAX_ORGANISMS:
        raise InputError(f"organisms: {len(table)} are more than the limit of {MAX_ORGANISMS}")
    organisms: dict[str, Organism] = {}
    for written, entry in table.items():
        head = Settings({"name": plain_name(written)}, [DeviceName("name", "")], "organisms: a ")
        if head["name"] in organisms:
            raise InputError(f"organisms: {quoted(written)} is defined twice; rename or remove one")
        entry = Settings({written: entry}, [Section(written, "")], "organisms.")[written]
        given = Settings(entry, _FIELDS, f"organisms.{written}.")
        organisms[head["name"]] = _read_organism(head["name"], given)
    return organisms


def _read_organism(name: str, given: Settings) -> Organism:
    facts = {field.name: given[field.name] for field in _FIELDS if given[field.name] is not None}
    # A fitted t_min may lie inside the measured range, where the law would rise again.
    facts["range_from"] = max(given["range_from"], given["t_min"])
    if not facts["range_from"] < given["range_to"] <= given["t_max"]:
        raise InputError(
            f"{given.label('range_to')}: {given['range_to']:g} °C must be above range_from and "
            "t_min, and no higher than t_max"
        )
    facts["lag"] = _read_lag(given)
    organism = Organism(name, _read_law(given), facts)
    peak = organism.fastest(*_SPAN_C)
    if not _PEAK_RATES[0] <= peak <= _PEAK_RATES[1]:
        raise InputError(
            f"{given.label('unit')}: in {given['unit']} it would at best double every "
            f"{60 * math.log(2) / peak:.3g} min; check the unit and the coefficients"
        )
    return organism


def _read_law(given: Settings) -> "laws.Law":
    t_min, t_opt, t_max = given["t_min"], given["t_opt"], given["t_max"]
    keys = [key for key in ("b", "c", "t_opt", "rate_opt") if given[key] is not None]
    if keys == ["b"]:
        return laws.square_root(given["b"], t_min)
    if keys == ["b", "c"]:
        return laws.ratkowsky(given["b"], given["c"], t_min, t_max)
    if keys != ["t_opt", "rate_opt"]:
        raise InputError(f"{given.label('b')}: give b alone, b and c, or t_opt and rate_opt")
    if not (t_min + t_max) / 2 + 0.01 < t_opt < t_max:
        raise InputError(
            f"{given.label('t_opt')}: {t_opt:g} °C is not in the upper half of t_min to t_max, "
            "as the cardinal model needs; use b and c"
        )
    return laws.cardinal(given["rate_opt"], t_min, t_opt, t_max)


def _read_lag(given: Settings) -> float:
    if given["q0"] and given["n"]:
        raise InputError(f"{given.label('q0')} and n both set the lag; remove one")
    if given["n"]:
        return fujikawa_lag(given["n"])
    if given["q0"]:
        return math.log(1 + 1 / given["q0"])
    if given["model"] != NO_LAG:
        raise InputError(f"{given.label('model')}: {given['model']} needs a lag; give q0 or n")
    return 0.0
