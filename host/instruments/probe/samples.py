"""Composition from a user's own analysed samples, by radial basis functions."""

from pathlib import Path

import numpy as np
from scipy.interpolate import RBFInterpolator
from scipy.special import stdtrit

from edge.files import read_toml
from host.reading.numbers import Floats
from shared_models import units
from shared_models.errors import InputError
from shared_models.fields import REQUIRED, Quantity, Section, Settings
from shared_models.probe import Result
from shared_models.probe.composition import NO_MIX, PARTS, Composition

FEWEST, MOST = 6, 200

_DIFFUSIVITY = units.Dimension("m²/s", "1.3e-7 or 0.13mm2/s", {"m2/s": 1.0, "mm2/s": 1e-6})
_SAMPLE = (
    Quantity("conductivity", "as this probe measured it", units.CONDUCTIVITY, (0.02, 3), REQUIRED),
    Quantity("diffusivity", "as this probe measured it", _DIFFUSIVITY, (2e-8, 3e-6), REQUIRED),
    *(Quantity(part, "its share of the mass", units.FRACTION, (0, 1), REQUIRED) for part in PARTS),
)
_LEAST_SUM, _MOST_SUM = 0.85, 1.03
_SMOOTHINGS = (1e-3, 0.1, 10.0, 1e4)
_MARGIN = 0.1  # The fit is trusted this share of the samples' range beyond it.
_OUTSIDE = (
    "The sample lies outside the range of the reference samples, so there is no composition; "
    "add some like it."
)


class AnalysedSamples:
    """A thin-plate spline from ln conductivity and ln heat capacity to the three shares.

    Each sample is left out in turn and predicted by the rest. That picks the smoothing, and its
    errors, which hold the probe's noise too, set the intervals.
    """

    def __init__(self, properties: Floats, shares: Floats) -> None:
        places = np.log(properties)
        self._low, self._range = places.min(axis=0), np.ptp(places, axis=0)
        if self._range.min() == 0:
            raise np.linalg.LinAlgError
        places = (places - self._low) / self._range
        errors = {
            smoothing: _left_out_errors(places, shares, smoothing) for smoothing in _SMOOTHINGS
        }
        smoothing = min(errors, key=lambda each: float(np.sum(errors[each] ** 2)))
        self._spline = RBFInterpolator(places, shares, smoothing=smoothing)
        self._u95 = stdtrit(len(places) - 3, 0.975) * errors[smoothing]

    def composition(self, conductivity: float, heat_capacity: float) -> Composition | None:
        """None outside the samples' range."""
        place = (np.log([conductivity, heat_capacity]) - self._low) / self._range
        if np.any(np.abs(place - 0.5) > 0.5 + _MARGIN):
            return None
        shares = np.clip(self._spline(place[None])[0], 0, None)
        shares /= shares.sum()
        low, high = np.clip([shares - self._u95, shares + self._u95], 0, 1).tolist()
        return Composition(shares.tolist(), low, high, "samples")

    def revise(self, result: Result) -> None:
        """Replace the matrix's answer, in a result that was sound enough to be given one."""
        if NO_MIX in result.reasons:
            result.reasons.remove(NO_MIX)
        elif not result.composition:
            return
        values = result.values
        result.composition = self.composition(values["conductivity"], values["heat_capacity"])
        if not result.composition:
            result.reasons.append(_OUTSIDE)


def read_samples(path: Path) -> AnalysedSamples:
    """The `[samples.NAME]` tables of a TOML file."""
    document = read_toml(path)
    try:
        field = Section("samples", "a [samples.NAME] table for each sample", REQUIRED)
        tables = Settings(document, [field])["samples"]
        if not FEWEST <= len(tables) <= MOST:
            raise InputError(f"it has {len(tables)} samples; give {FEWEST} to {MOST}")
        named = Settings(tables, [Section(name, "") for name in tables], "samples.")
        rows = np.array([_read_sample(name, named[name]) for name in tables])
        return AnalysedSamples(rows[:, :2], rows[:, 2:])
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except np.linalg.LinAlgError:
        raise InputError(
            f"{path}: its samples are too alike to fit; add some that differ in both properties"
        ) from None


def _read_sample(name: str, table: dict[str, object]) -> list[float]:
    given = Settings(table, _SAMPLE, f"samples.{name}.")
    total = sum(given[part] for part in PARTS)
    if not _LEAST_SUM <= total <= _MOST_SUM:
        raise InputError(
            f"samples.{name}: water, fat and protein add up to {100 * total:.1f} %; they should "
            f"make {100 * _LEAST_SUM:.0f} to 100 %"
        )
    conductivity = given["conductivity"]
    return [conductivity, conductivity / given["diffusivity"], *(given[p] / total for p in PARTS)]


def _left_out_errors(places: Floats, shares: Floats, smoothing: float) -> Floats:
    """Each share's root mean square error."""
    misses = []
    for at in range(len(places)):
        rest = np.arange(len(places)) != at
        spline = RBFInterpolator(places[rest], shares[rest], smoothing=smoothing)
        misses.append(spline(places[at : at + 1])[0] - shares[at])
    errors: Floats = np.sqrt(np.mean(np.square(misses), axis=0))
    return errors
