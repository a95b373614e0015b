"""Foods: their thermal properties, the limits they must meet, and what heat does to pathogens."""

from shared_models.foods.catalogue import find_food
from shared_models.foods.food import Food, Properties

TYPE_CHECKING = False
if TYPE_CHECKING:
    from shared_models.foods.lethality import log_reduction
    from shared_models.foods.settings import read_foods

__all__ = ["Food", "Properties", "find_food", "log_reduction", "read_foods"]


def __getattr__(name: str) -> object:
    """The two that a freezer check does without are imported on demand, to spare a small heap."""
    module = {"log_reduction": "lethality", "read_foods": "settings"}.get(name)
    if module is None:
        raise AttributeError(name)
    return getattr(__import__(f"{__name__}.{module}", None, None, [name]), name)
