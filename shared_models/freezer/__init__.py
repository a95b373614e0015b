"""The freezer method: whether a pack is frozen through, from a Peltier sensor pressed on it."""

from shared_models.freezer.calibration import Calibration
from shared_models.freezer.estimator import Estimator
from shared_models.freezer.pack import Pack, read_pack
from shared_models.freezer.result import Result
from shared_models.freezer.settings import FIELDS

__all__ = ["FIELDS", "Calibration", "Estimator", "Pack", "Result", "read_pack"]
