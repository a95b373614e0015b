"""The freezer method: whether a pack is frozen through, from a Peltier sensor pressed on it."""

from shared_models.freezer.estimator import Estimator
from shared_models.freezer.pack import Pack, read_pack
from shared_models.freezer.result import Result

TYPE_CHECKING = False
if TYPE_CHECKING:
    from shared_models.freezer.calibration import Calibration

__all__ = ["Calibration", "Estimator", "Pack", "Result", "read_pack"]


def __getattr__(name: str) -> "type[Calibration]":
    """`Calibration` is imported on demand, to spare a Pico's heap."""
    if name != "Calibration":
        raise AttributeError(name)
    from shared_models.freezer.calibration import Calibration

    return Calibration
