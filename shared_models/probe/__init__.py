"""The probe method: a food's thermal properties from how a small heater warms in it."""

from shared_models.probe.calibration import Calibration
from shared_models.probe.estimator import Estimator
from shared_models.probe.result import Result
from shared_models.probe.settings import Probe, read_probe

__all__ = ["Calibration", "Estimator", "Probe", "Result", "read_probe"]
