"""Foods: their thermal properties, the limits they must meet, and what heat does to pathogens."""

from shared_models.foods.catalogue import find_food
from shared_models.foods.food import Food, Properties
from shared_models.foods.lethality import ORGANISMS, log_reduction
from shared_models.foods.limits import LimitField
from shared_models.foods.settings import PROPERTY_FIELDS, read_foods, resolve_properties

__all__ = [
    "ORGANISMS",
    "PROPERTY_FIELDS",
    "Food",
    "LimitField",
    "Properties",
    "find_food",
    "log_reduction",
    "read_foods",
    "resolve_properties",
]
