"""Foods: their thermal properties, the limits they must meet, and what heat does to pathogens."""

from shared_models.foods.catalogue import find_food
from shared_models.foods.food import Food, Properties
from shared_models.foods.lethality import log_reduction
from shared_models.foods.settings import read_foods

__all__ = ["Food", "Properties", "find_food", "log_reduction", "read_foods"]
