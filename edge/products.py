"""A device's products, the set that each is on, and which product and lot are being measured."""

import json
import threading
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from edge.files import read_calibration
from edge.state import StateFolder
from shared_models.coefficients import CONFIGURED, CoefficientSet, configured_revision
from shared_models.commands import SET_LOT, read_arguments
from shared_models.errors import InputError
from shared_models.fields import REQUIRED, Section, Settings, Text
from shared_models.foods import Food, read_foods
from shared_models.foods.catalogue import plain_name
from shared_models.foods.sets import require_method, unpack
from shared_models.foods.settings import PROPERTY_FIELDS
from shared_models.messages import DeviceName, Message, alert
from shared_models.trust import unknown_product

MAX_PRODUCTS = 200
_MOST_STATUS_BYTES = 32_000  # The products are sent with every heartbeat.

# Takes a product's table, the user's foods, its set, and what goes before a key in an error.
# Gives the instrument's model of that product, or raises `InputError`. It touches no hardware.
ReadProduct = Callable[[Mapping[str, object], Mapping[str, Food], CoefficientSet | None, str], Any]

FIELDS = (
    DeviceName("product", "the product to start on; the first if left out"),
    Section("products", "a table for each product, such as [products.sausage]", REQUIRED),
    Section("foods", "your own foods", {}),
)
_CALIBRATION = Text("calibration", "a file from corecast calibrate")
_CHOICE = (
    Text("configured", "what the configuration chose at the time"),
    Text("product", "what was chosen since"),
    Text("lot", "the lot"),
    Text("operator", "the operator"),
)
_PUSHED = (Text("request", "what brought it", REQUIRED), Section("set", "the set", REQUIRED))
_LOT_LOST = (
    "The lot and the operator could not be saved, and were lost in a restart. "
    "Check the product, and enter them again."
)


class Job(NamedTuple):
    """What is being measured, and with what."""

    product: str
    revision: int  # 0 without a set.
    lot: str | None
    operator: str | None
    model: Any  # What the instrument's `read_product` gave.

    def labels(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in ("product", "revision", "lot", "operator")}


class ConfiguredProduct(NamedTuple):
    """A product as the configuration has it. A host makes one too, to try a set before a push."""

    name: str
    table: dict[str, object]
    foods: dict[str, Food]
    calibration: CoefficientSet | None

    def model(self, read: ReadProduct, coefficients: CoefficientSet | None) -> Any:
        """Build the product's model. A pushed set's food replaces the properties in the table."""
        table, foods, own = self.table, self.foods, self.calibration
        food = calibration = None
        if coefficients and coefficients.method != CONFIGURED:
            food, calibration = unpack(coefficients)
        if food:
            replaced = [field.name for field in PROPERTY_FIELDS] + ["effusivity"]
            table = {key: table[key] for key in table if key not in replaced} | {"food": food.name}
            foods = foods | {food.name: food}
        if own and not calibration:  # Results then name the pushed set's revision.
            revision = (coefficients or own).revision
            calibration = CoefficientSet(own.method, revision, own.values, own.fit)
        return read(table, foods, calibration, f"products.{self.name}.")


def unsuited(model: Any) -> list[str]:
    """The reasons why a model's calibration does not suit its product. A sensor's has none."""
    return getattr(model, "unsuited", [])


class Products:
    """`job` is what is wanted; the runner hands it to the instrument between measurements.

    `choose` and `set_lot` may be called from any thread, and never wait for the disk.
    """

    def __init__(
        self, settings: Settings, folder: Path, method: str, read: ReadProduct, state: StateFolder
    ) -> None:
        self.method = method
        self.alerts: list[Message] = []  # Raised while starting.
        self.revisions: dict[str, int] = {}  # The highest that each product has had.
        self.requests: dict[str, str] = {}  # The request id of each product's pushed set.
        self._read = read
        self._state = state
        self._lock = threading.Lock()
        self._models: dict[str, tuple[int, Any]] = {}
        self.configured: dict[str, ConfiguredProduct] = {}
        foods = read_foods(settings["foods"])
        for name, table in _read_tables(settings["products"]).items():
            own = self._read_configured(name, table.pop(_CALIBRATION.name, None), folder)
            self.configured[name] = ConfiguredProduct(name, table, foods, own)
            self.revisions[name] = own.revision if own else 0
            self._models[name] = self.revisions[name], self.configured[name].model(self._read, None)
            self._load_pushed(name)
        self.names = tuple(self.configured)
        self._default_product = settings["product"] or self.names[0]
        if self._default_product not in self.names:
            raise InputError(f"product: {unknown_product(self._default_product, list(self.names))}")
        self.job = self._resume()

    def choose(
        self, product: str | None, lot: str | None = None, operator: str | None = None
    ) -> None:
        """Change product, lot and operator together, so that no lot is judged as another product.

        None leaves each as it is, and empty text clears a label.
        """
        if product is not None and product not in self.names:
            raise InputError(unknown_product(product, list(self.names)))
        read_arguments(SET_LOT, {"lot": lot, "operator": operator})
        with self._lock:
            lot = self.job.lot if lot is None else lot or None
            operator = self.job.operator if operator is None else operator or None
            self._remember(self._job(product or self.job.product, lot, operator))

    def set_lot(self, lot: str | None = None, operator: str | None = None) -> None:
        self.choose(None, lot, operator)

    def model_of(self, product: str) -> Any:
        return self._models[product][1]

    def install(self, product: str, coefficients: CoefficientSet, request: str) -> None:
        """Store a set and put it to use, or raise `InputError` and change nothing."""
        own, meant = self.configured[product].calibration, configured_revision(coefficients)
        if meant and meant != (own.revision if own else 0):
            raise InputError(
                f"revision {meant} is neither in the host's records nor in the device's "
                "configuration; check --database, or push the set that you want"
            )
        model = self.configured[product].model(self._read, coefficients)
        if unsuited(model) and self._brings_calibration(product, coefficients):
            raise InputError(f"it does not suit {product}. {' '.join(unsuited(model))}")
        self._state.save(f"set-{product}", {"request": request, "set": coefficients.as_dict()})
        with self._lock:
            self._models[product] = coefficients.revision, model
            self.revisions[product], self.requests[product] = coefficients.revision, request
            if product == self.job.product:
                self.job = self._job(product, self.job.lot, self.job.operator)

    def _brings_calibration(self, product: str, coefficients: CoefficientSet) -> bool:
        """Whether the set brings a new calibration, which must then suit the product.

        A new food is accepted even if the present calibration does not suit it. Otherwise neither
        of the two could be changed first.
        """
        if coefficients.method == CONFIGURED:
            return False
        food, calibration = unpack(coefficients)
        if not (food and calibration):
            return not food
        stored = self._state.load(f"set-{product}")
        present = unpack(CoefficientSet.from_dict(stored["set"]))[1] if stored else None
        return not present or present.values != calibration.values

    def _job(self, product: str, lot: str | None, operator: str | None) -> Job:
        revision, model = self._models[product]
        return Job(product, revision, lot, operator, model)

    def _read_configured(self, name: str, file: object, folder: Path) -> CoefficientSet | None:
        if file is None:
            return None
        try:
            return read_calibration(
                folder / _CALIBRATION.read(file),
                lambda text: CoefficientSet.parse(text, self.method),
            )
        except InputError as error:
            raise InputError(f"products.{name}.calibration: {error}") from None

    def _load_pushed(self, name: str) -> None:
        """A pushed set replaces the configuration's, unless that has a higher revision."""
        stored = self._state.load(f"set-{name}")
        if not stored:
            return
        try:
            pushed = Settings(stored, _PUSHED)
            coefficients = CoefficientSet.from_dict(pushed["set"])
            if configured_revision(coefficients) is None:
                require_method(coefficients, self.method)
        except InputError as error:
            raise self._state.damaged(f"set-{name}", error) from None
        self.requests[name] = pushed["request"]
        if coefficients.revision < self.revisions[name]:
            return
        self.revisions[name] = coefficients.revision
        try:
            model = self.configured[name].model(self._read, coefficients)
            self._models[name] = coefficients.revision, model
        except InputError as error:
            text = f"The pushed set for {name} no longer fits its configuration: {error}"
            self.alerts.append(alert("set_unusable", text))

    def _resume(self) -> Job:
        """The product last chosen stays chosen, unless the configuration now names another."""
        last = self._state.read("job", _CHOICE)
        holds = last["configured"] == self._default_product and last["product"] in self.names
        product = last["product"] if holds else self._default_product
        if self._state.is_unsaved("job"):  # The disk was full, so only the product was kept.
            is_edited = last["configured"] not in (None, self._default_product)
            chosen = "" if is_edited else self._state.unsaved_word("job")
            self.alerts.append(alert("lot_lost", _LOT_LOST))
            self._remember(self._job(chosen if chosen in self.names else product, None, None))
            return self.job
        return self._job(product, last["lot"], last["operator"])

    def _remember(self, job: Job) -> None:
        self.job = job
        labels = {"product": job.product, "lot": job.lot, "operator": job.operator}
        self._state.save_later("job", labels | {"configured": self._default_product}, job.product)


def products_json(
    products: Iterable[ConfiguredProduct], foods: Mapping[str, object], first: str
) -> str:
    """As many products as a status has room for. `foods` is the configuration's own table."""
    entries, room = {}, _MOST_STATUS_BYTES
    for product in sorted(products, key=lambda each: each.name != first):
        entry: dict[str, object] = {"settings": product.table}
        food = plain_name(str(product.table.get("food")))
        if own := {name: foods[name] for name in foods if plain_name(name) == food}:
            entry["foods"] = own
        if product.calibration:
            entry["calibration"] = product.calibration.as_dict() | {"fit": {}}
        if (room := room - len(json.dumps(entry, default=str))) < 0:
            break
        entries[product.name] = entry
    return json.dumps(entries, default=str, separators=(",", ":"))


def _read_tables(products: Mapping[str, object]) -> dict[str, dict[str, object]]:
    if not 0 < len(products) <= MAX_PRODUCTS:
        raise InputError(
            f"products: give 1 to {MAX_PRODUCTS} tables, each headed like [products.sausage]"
        )
    for name in products:
        try:
            DeviceName("product", "").read(name)
        except InputError as error:
            raise InputError(f"products: {error}") from None
    tables = Settings(products, [Section(name, "") for name in products], "products.")
    return {name: dict(tables[name]) for name in products}
