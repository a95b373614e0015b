"""The cooling method: an item's core temperature from how its surface cools after the oven."""

from shared_models.cooling.calibration import Calibration
from shared_models.cooling.line import Line, read_line
from shared_models.cooling.result import Result

TYPE_CHECKING = False
if TYPE_CHECKING:
    from shared_models.cooling.estimator import Estimator

__all__ = ["Calibration", "Estimator", "Line", "Result", "read_line"]


def __getattr__(name: str) -> "type[Estimator]":
    """`Estimator` is imported on demand, so that a Pico's heap has room to check a set."""
    if name != "Estimator":
        raise AttributeError(name)
    from shared_models.cooling.estimator import Estimator

    return Estimator
