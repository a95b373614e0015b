"""The cooling method: an item's core temperature from how its surface cools after the oven."""

from shared_models.cooling.calibration import Calibration
from shared_models.cooling.estimator import Estimator
from shared_models.cooling.line import Line, read_line
from shared_models.cooling.result import Result
from shared_models.cooling.settings import FIELDS

__all__ = ["FIELDS", "Calibration", "Estimator", "Line", "Result", "read_line"]
