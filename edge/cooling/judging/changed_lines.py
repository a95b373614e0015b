"""Which products' lines have changed. A restart, a new set or a changeover must not clear that."""

from edge.state import StateFolder
from shared_models.errors import InputError
from shared_models.fields import Field, Section
from shared_models.messages import Message, alert
from shared_models.taught.novelty import MOVED, Changes

_NAME = "changed_lines"
_FIELDS: tuple[Field, ...] = (Section("products", "what has changed, by product", {}),)


class ChangedLines:
    def __init__(self, state: StateFolder | None = None) -> None:
        self._state = state
        self._changes: dict[str, str] = state.read(_NAME, _FIELDS)["products"] if state else {}
        if state and not all(isinstance(change, str) for change in self._changes.values()):
            raise state.damaged(_NAME, InputError("a change is not text"))
        self._product = ""
        self._told = Changes()
        self._judged = 0

    def of(self, product: str) -> str:
        return self._changes.get(product, "")

    def note(self, product: str, change: str, judged: int) -> list[Message]:
        """Call after each frame, with how many pieces it finished. Gives the alert that is due."""
        if product != self._product:
            self._product, self._told = product, Changes()
        if change != self.of(product):
            self._changes = {**self._changes, product: change}
            if self._state:
                self._state.save_later(_NAME, {"products": self._changes})
        self._judged += judged
        news = self._told.news(change, self._judged)
        return [alert("line_changed", f"{MOVED.format(news)} Nothing passes.")] if news else []
