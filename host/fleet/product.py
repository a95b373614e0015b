"""One product on one device, as its status describes it, and whether a set would suit it."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple, Self

from edge.instruments import kind_of
from edge.products import ConfiguredProduct, unsuited
from host.calibration.questions import questions
from host.fleet.history import History
from shared_models.checks import check_values
from shared_models.coefficients import CoefficientSet
from shared_models.documents import read_object
from shared_models.errors import InputError
from shared_models.foods import read_foods
from shared_models.foods.sets import METHOD as FOODS
from shared_models.foods.sets import combined, unpack
from shared_models.instruments import METHODS
from shared_models.messages import MAX_BYTES


class Product(NamedTuple):
    """`described` is None if the device has not told of it. `foods` are its own, as written."""

    name: str
    instrument: str
    history: History
    described: ConfiguredProduct | None = None
    foods: Mapping[str, Any] = {}

    @classmethod
    def of(cls, status: Mapping[str, Any], name: str, history: History) -> Self:
        """From `configured`, or from `settings` alone if the device is a Pico or an older one."""
        product = cls(name, str(status.get("instrument") or ""), history)
        told = _object(status.get("configured")).get(name)
        if not isinstance(told, dict) and status.get("product") == name:
            told = {"settings": _object(status.get("settings"))}
        if not isinstance(told, dict) or not isinstance(table := told.get("settings"), dict):
            return product
        table.pop("calibration", None)  # A Pico names its file here.
        written, foods, calibration = {}, {}, None
        with suppress(InputError):
            foods = read_foods(told.get("foods", {}))
            written = told.get("foods", {})
            if isinstance(own := told.get("calibration"), dict):
                calibration = CoefficientSet.from_dict(own, METHODS.get(product.instrument))
        return product._replace(
            described=ConfiguredProduct(name, table, foods, calibration), foods=written
        )

    def pushed_food(self) -> dict[str, Any]:
        """The table of the food that replaces the configuration's, if any, under its name."""
        pushed = self.history.pushed_values(self.history.latest)
        if not pushed or pushed.method != FOODS:
            return {}
        return {pushed.values["name"]: pushed.values["food"]}

    def sound_calibration(self) -> CoefficientSet | None:
        """The one in use, if it is fit to compare with. A status is not signed."""
        with suppress(InputError):
            if calibration := self.calibration():
                check_values(calibration)
                return calibration
        return None

    def calibration(self) -> CoefficientSet | None:
        """The one in use, if this host knows it. A food's set may carry one."""
        history, own = self.history, self.described.calibration if self.described else None
        pushed = history.pushed_values(history.in_use)
        if carried := pushed and unpack(pushed)[1]:
            return carried
        if own and (history.used(history.in_use) or history.in_use == own.revision):
            return CoefficientSet(own.method, history.in_use, own.values)
        return None

    def with_kept(self, new: CoefficientSet) -> CoefficientSet:
        """`new`, with the pushed food or calibration that it leaves in place."""
        return combined(new, self.history.pushed_values(self.history.latest))

    def questions(self, new: CoefficientSet) -> list[str]:
        """Why `new` is probably not what should be pushed, in sentences."""
        calibration = unpack(new)[1]
        asked = questions(calibration, self.sound_calibration()) if calibration else []
        return asked + self._misfits(self.with_kept(new))

    def _misfits(self, whole: CoefficientSet) -> list[str]:
        """Found by the device's own code."""
        if not self.described or self.instrument not in METHODS:
            return []
        read = kind_of(self.instrument).read_product
        try:
            self.described.model(read, self.history.pushed_values(self.history.in_use))
        except InputError:  # A device of another version, or one that told too little.
            return []
        try:
            reasons = " ".join(unsuited(self.described.model(read, whole)))
        except InputError as error:
            return [f"The set does not go with the settings of {self.name}: {error}."]
        return (
            [f"With the settings of {self.name}, nothing would pass. {reasons}"] if reasons else []
        )


def _object(text: object) -> dict[str, Any]:
    with suppress(InputError):
        return read_object(str(text), MAX_BYTES)
    return {}
