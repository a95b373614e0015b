"""Bacterial growth under a changing temperature, at every inner point of a food."""

from shared_models.growth.catalogue import find_organism
from shared_models.growth.organism import Organism

__all__ = ["Organism", "find_organism"]
