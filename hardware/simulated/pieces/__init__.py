"""A line of three-dimensional pieces. Alone in the bench, it needs numpy."""

from importlib.util import find_spec

from shared_models.errors import InputError

if find_spec("numpy") is None:
    raise InputError(
        'simulation.piece needs numpy; run pip install ".[host]" in the Corecast folder'
    )
