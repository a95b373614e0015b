"""A named limit that does not cover a food gives way to the stricter one that does."""

from shared_models.foods.catalogue import plain_name
from shared_models.foods.limits import named_limits
from shared_models.verdict import Limit

# The limit that holds, those that are too lax, and words in the name of a food that it holds for.
_STRICTER = (
    (
        "poultry",
        "whole-cuts fish roasts ground-meat injected-meat minced-fish",
        "poultry chicken turkey duck goose stuffed",
    ),
    (
        "ground-meat",
        "whole-cuts fish roasts",
        "ground mince minced injected tenderised tenderized burger hamburger meatball patty "
        "fishcake sausage chorizo bologna frankfurter",
    ),
    ("ice-cream", "frozen", "ice-cream icecream gelato"),
    (
        "frozen-fish",
        "frozen",
        "fish fishcake seafood shellfish cod haddock hake halibut herring mackerel pollock salmon "
        "sardine tilapia trout tuna shrimp prawn crab lobster mussel clam oyster scallop squid",
    ),
)


def limit_for(limit: Limit, food: str | None) -> Limit:
    """The limit to judge that food by. A temperature is always taken as it is given.

    >>> limit_for(dict(named_limits())["frozen"], "Smoked salmon").temperature_c
    -18.0
    """
    words = f"-{plain_name(food or '')}-"
    for name, too_lax, marks in _STRICTER:
        if limit.name not in too_lax.split():
            continue
        if any(f"-{mark}-" in words or f"-{mark}s-" in words for mark in marks.split()):
            stricter = dict(named_limits())[name]
            stricter.note = (
                f"The limit {limit.name} does not cover {food}, so {name} was used: "
                f"{stricter.temperature_c:.1f} °C ({stricter.source})."
            )
            return stricter
    return limit
