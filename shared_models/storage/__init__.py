"""The storage method: temperatures inside a food, for hours or months, from its surface."""

from shared_models.storage.calibration import Calibration
from shared_models.storage.estimator import Estimator
from shared_models.storage.item import Item, read_item
from shared_models.storage.reading import Reading

__all__ = ["Calibration", "Estimator", "Item", "Reading", "read_item"]
