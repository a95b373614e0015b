"""A taught product's settings: its limit, and the food that teaching will ask for."""

from shared_models.coefficients import CoefficientSet
from shared_models.cooling.settings import BELT_FIELDS
from shared_models.fields import Field, Settings
from shared_models.foods import Food
from shared_models.foods.catalogue import plain_name
from shared_models.foods.scope import limit_for
from shared_models.foods.settings import PROPERTY_FIELDS, resolve_properties
from shared_models.taught import FOOD
from shared_models.taught.model import Model
from shared_models.taught.result import Product
from shared_models.verdict import made_for

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

COOKING_C = 60.0  # Where a cooking food's properties are taken.
OWN_KEYS = ["limit"] + [field.name for field in PROPERTY_FIELDS]


def describes_the_line(table: "Mapping[str, object]") -> bool:
    """Even in part, so that a description with a key missing is refused, not quietly ignored."""
    return any(key not in OWN_KEYS for key in table)


def read_taught_product(
    table: "Mapping[str, object]",
    foods: "Mapping[str, Food]",
    coefficients: CoefficientSet | None,
    prefix: str,
) -> Product:
    """A description may stay in the table, for a rollback to return to, and is not used."""
    fields = [each if each.name in OWN_KEYS else Field(each.name, "") for each in BELT_FIELDS]
    given = Settings(table, fields, prefix)
    if given["food"] is not None:
        resolve_properties(given, COOKING_C, foods)
    limit = given["limit"] and limit_for(given["limit"], given["food"])
    product = Product(Model(coefficients) if coefficients else None, limit)
    if coefficients and product.model:
        food, changes = coefficients.fit.get(FOOD), []
        if food and given["food"] and plain_name(str(food)) != plain_name(given["food"]):
            changes.append(f"{food}, not {given['food']}")
        if limit and product.model.hold_drop_k(limit.hold_s) is None:
            delay_s = product.model.probe_delay_s
            changes.append(f"a probe delay of {delay_s:g} s, not a hold of {limit.hold_s:g} s")
        product.unsuited = made_for(changes)
    return product
