"""What a stored food is judged by: organisms, their limits, and rules."""

from shared_models.errors import InputError, quoted
from shared_models.fields import Choice, Field, Quantity, Settings
from shared_models.growth import Organism, find_organism
from shared_models.growth.catalogue import plain_name
from shared_models.growth.curves import MODELS, NO_LAG, GrowthCurve
from shared_models.holding.rules import COLD_HOLDING, RULES, Rule
from shared_models.units import NUMBER, TEMPERATURE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

MAX_NAMES = 12
_HEADROOM_LOG = 0.5  # Nearer the ceiling, growth would stall just short of the limit, and pass.
_RULE = Choice("rule", "", [rule.name for rule in RULES])


class _Names(Field):
    """A list, or names with commas between."""

    def read(self, value: object) -> list[str]:
        words = value.split(",") if isinstance(value, str) else value
        if not isinstance(words, list) or not all(isinstance(word, str) for word in words):
            raise InputError(f"{quoted(value)} is not a name or a list of names")
        if not 0 < len(words) <= MAX_NAMES:
            raise InputError(f"{len(words)} names are given; give 1 to {MAX_NAMES}")
        return sorted({plain_name(word) for word in words})


FIELDS = (
    _Names("organism", "what may grow, such as listeria or s-aureus,salmonella"),
    _Names("rule", "one or more of " + ", ".join(_RULE.options)),
    Choice("growth_model", "how growth starts, in place of each organism's own", MODELS),
    Quantity("growth_limit", "log10 growth allowed (default: the organism's)", NUMBER, (0.01, 10)),
    Quantity("initial_count", "log10 CFU/g at the start", NUMBER, (-3.0, 8.0), 3.0),
    Quantity("gap_air", "the warmest that the food may get unseen", TEMPERATURE, (0.0, 80.0), 40.0),
)


class Hazard:
    """An organism with its limits, as log10 growth. `toxin_log` is None if it makes no toxin."""

    def __init__(self, organism: Organism, settings: Settings) -> None:
        facts, initial = organism.facts, settings["initial_count"]
        self.organism = organism
        self.model: str = settings["growth_model"] or facts["model"]
        self.limit_log: float = settings["growth_limit"] or facts["limit"]
        self.toxin_log: float | None = None
        if facts["toxin_count"] is not None:
            self.toxin_log = max(facts["toxin_count"] - initial, 0.01)
            self.limit_log = min(self.limit_log, self.toxin_log)
        room_log = facts["max_count"] - initial
        if self.limit_log > room_log - _HEADROOM_LOG:
            raise InputError(
                f"{settings.label('initial_count')}: from {initial:g} log CFU/g, {organism.name} "
                f"could never grow by {self.limit_log:g} log, as it stops at {facts['max_count']:g}"
                f"; lower this or {settings.label('growth_limit')}"
            )
        if self.model != NO_LAG and not facts["lag"]:
            raise InputError(
                f"{settings.label('growth_model')}: {organism.name} has no lag; give it q0 or n"
            )
        self.curve = GrowthCurve(self.model, facts["lag"], room_log, facts["m"])


class Plan:
    def __init__(self, hazards: list[Hazard], rules: list[Rule], gap_air_c: float) -> None:
        self.hazards = hazards
        self.rules = rules
        self.gap_air_c = gap_air_c


def read_plan(
    table: "Mapping[str, object]",
    organisms: "Mapping[str, Organism] | None" = None,
    prefix: str = "",
) -> Plan:
    """The plan in a table of `FIELDS`. With no organism and no rule, it is that of chilled food.

    >>> plan = read_plan({})
    >>> plan.hazards[0].organism.name, plan.rules[0].name
    ('listeria', 'cold-holding')
    """
    settings = Settings(table, FIELDS, prefix)
    names, rules = settings["organism"] or [], settings["rule"] or []
    if not names and not rules:
        names, rules = ["listeria"], [COLD_HOLDING]
    for name in rules:
        Settings({"rule": name}, [_RULE], prefix)
    for key in ("growth_model", "growth_limit"):
        if settings[key] and not names:
            raise InputError(f"{settings.label(key)} needs {settings.label('organism')}; add it")
    try:
        found = [find_organism(name, organisms) for name in names]
    except InputError as error:
        raise InputError(f"{settings.label('organism')}: {error}") from None
    return Plan(
        [Hazard(organism, settings) for organism in found],
        [rule for rule in RULES if rule.name in rules],
        settings["gap_air"],
    )
