"""Bacterial growth under a changing temperature, at every inner point of a food."""

from shared_models.growth.catalogue import find_organism
from shared_models.growth.colony import Colony
from shared_models.growth.curves import MODELS, Curve
from shared_models.growth.organism import Organism

__all__ = ["MODELS", "Colony", "Curve", "Organism", "find_organism"]
