"""The storage method: temperatures inside a food, for hours or months, from its surface."""

from shared_models.storage.calibration import Calibration
from shared_models.storage.estimator import Estimator, Reading
from shared_models.storage.item import Item, read_item

__all__ = ["Calibration", "Estimator", "Item", "Reading", "read_item"]
