"""What an estimator carries from one sample to the next, and its stored form."""

from array import array

from shared_models.errors import InputError
from shared_models.fields import REQUIRED, Field, Integer, Quantity, Settings, Switch, Text
from shared_models.storage.item import Item
from shared_models.storage.numbers import Numbers
from shared_models.units import NUMBER

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence

FORMAT = 1
_SCALARS = ("waited_s", "core_c", "unrest_k", "unseen_k", "lead_k")
_LISTS = ("field", "last_c", "drive_c", "still_k", "jitter")
_NO_JITTER = (0.0, 0.0, 0.0)


class State:
    """Its sequences are replaced, never changed, so a copy can share them."""

    def __init__(self) -> None:
        self.field = array("d")
        self.last_c: Sequence[float] = ()
        self.drive_c: Sequence[float] = ()
        self.still_k: Sequence[float] = (0.0, 0.0)
        self.jitter: Sequence[float] = _NO_JITTER
        self.waited_s = self.core_c = self.unrest_k = self.unseen_k = self.lead_k = 0.0
        self.frozen = False

    def copy(self) -> "State":
        twin = State()
        for name in _SCALARS + _LISTS + ("frozen",):
            setattr(twin, name, getattr(self, name))
        return twin

    def as_dict(self, item: Item) -> dict[str, object]:
        saved: dict[str, object] = {
            "format": FORMAT,
            "item": _identity(item),
            "frozen": self.frozen,
            "model_u95": item.model_u95,
        }
        for name in _SCALARS:
            saved[name] = getattr(self, name)
        for name in _LISTS:
            saved[name] = list(getattr(self, name))
        if self.field:
            saved["field"] = list(item.model.to_nodes(self.field))
        return saved

    @classmethod
    def from_dict(cls, saved: "Mapping[str, object]", item: Item) -> "State":
        fields: list[Field] = [
            Integer("format", "the format's number", (FORMAT, FORMAT), REQUIRED),
            Text("item", "what it is the state of", REQUIRED),
            Switch("frozen", "whether the food has frozen", REQUIRED),
            Quantity("model_u95", "of the model that made the field", NUMBER, (0, 5), REQUIRED),
        ]
        fields += [Quantity(name, "a number", NUMBER, (-1e12, 1e12), REQUIRED) for name in _SCALARS]
        fields += [Numbers(name, "a list of numbers") for name in _LISTS[:-1]]
        fields.append(Numbers("jitter", "the first sensor's recent moves", _NO_JITTER))
        given, state = Settings(saved, fields, "state."), cls()
        if given["item"] != _identity(item):
            raise InputError("the saved state is of another shape, size or sensors")
        for name in _SCALARS + _LISTS + ("frozen",):
            setattr(state, name, given[name])
        sample_c = [0.0] * len(item.channels)
        drive_c = item.model.drive_at_rest(sample_c)
        started = [len(item.model.start(0.0)), len(sample_c), len(drive_c), 2, 3]
        if [len(given[name]) for name in _LISTS] not in (started, [0, 0, 0, 2, 3]):
            raise InputError("the saved state is incomplete")
        if state.field:
            state.field = item.model.from_nodes(state.field)
        # A better calibration does not make the field that it inherits any better.
        lost = max(given["model_u95"] ** 2 - item.model_u95**2, 0.0)
        state.unseen_k = (state.unseen_k**2 + lost * state.unrest_k**2) ** 0.5
        return state


def _identity(item: Item) -> str:
    """Everything that gives the stored field its meaning."""
    return f"{item.geometry}, {item.sensors}, {item.method}"
