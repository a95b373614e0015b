"""The configuration's products as a status tells of them, for a host to calibrate against."""

import json
from collections.abc import Iterable, Mapping

from edge.products import Described
from shared_models.foods.catalogue import plain_name

_MOST_BYTES = 32_000  # It goes with every heartbeat.


def told_products(products: Iterable[Described], foods: Mapping[str, object], first: str) -> str:
    """As the text of a JSON object, with as many as there is room for. `foods` are as written."""
    told, room = {}, _MOST_BYTES
    for product in sorted(products, key=lambda each: each.name != first):
        entry: dict[str, object] = {"settings": product.table}
        food = plain_name(str(product.table.get("food")))
        if own := {name: foods[name] for name in foods if plain_name(name) == food}:
            entry["foods"] = own
        if product.calibration:
            entry["calibration"] = product.calibration.as_dict() | {"fit": {}}
        if (room := room - len(json.dumps(entry, default=str))) < 0:
            break
        told[product.name] = entry
    return json.dumps(told, default=str, separators=(",", ":"))
