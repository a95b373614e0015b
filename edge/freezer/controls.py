"""The operator's side of the handheld: what the panels show, and what is entered on them."""

import math
from collections.abc import Sequence

from edge.freezer.check import Check
from edge.products import Job, Products
from hardware.interfaces import BUTTON, Panel, Screen, SensorError
from shared_models.errors import InputError, quoted

# Short, so that one pack's PASS is never taken for the next one's.
VERDICT_S = 10.0
_NOTE_S = 4.0
_GS1_SEPARATOR = "\x1d"  # Scanners send it between the fields of a GS1 bar code.


class Controls:
    """`trouble` says which panel is not working. The others carry on without it.

    While results are `unstored`, every screen says so.
    """

    def __init__(self, panels: Sequence[Panel], products: Products) -> None:
        self.trouble = ""
        self.unstored = False
        self._panels = panels
        self._products = products
        self._shown: Screen | None = None
        self._verdict: Screen | None = None
        self._note = ""
        self._verdict_until_s = self._note_until_s = -math.inf

    def listen(self, now_s: float, busy: bool) -> bool:
        """Act on what was entered. Returns whether the operator cancelled."""
        cancelled = False
        for entry in self._entries():
            self._verdict_until_s = -math.inf  # The operator has moved on.
            if entry == "/cancel" or (entry == BUTTON and busy):
                cancelled = True
                continue
            try:
                self._apply(entry)
                unseen = busy or entry.startswith("/operator")  # Else the screen shows it.
                self._show_note(now_s, "Noted for the next check." if unseen else "")
            except InputError as error:
                self._show_note(now_s, f"Not changed: {error}.")
        return cancelled

    def _show_note(self, now_s: float, text: str) -> None:
        self._note, self._note_until_s = text, now_s + _NOTE_S

    def announce(self, now_s: float, word: str, detail: str, job: Job) -> None:
        self._verdict = Screen(word, detail, job.product, job.lot or "")
        self._verdict_until_s = now_s + VERDICT_S

    def refresh(self, now_s: float, check: Check, job: Job, fault: str) -> None:
        screen = _screen(check, job, fault)
        if now_s < self._verdict_until_s and self._verdict and not check.reading:
            screen = self._verdict
        elif now_s < self._note_until_s and self._note:
            screen = screen._replace(detail=self._note)
        if self.unstored:
            screen = screen._replace(detail=f"NOT STORED: disk fault. {screen.detail}")
        if screen != self._shown:
            self._shown = screen
            for panel in self._panels:
                panel.show(screen)

    def close(self) -> None:
        for panel in self._panels:
            panel.close()

    def _entries(self) -> list[str]:
        entries, self.trouble = [], ""
        for panel in self._panels:
            try:
                entries += panel.entries()
            except SensorError as error:
                self.trouble = f"panel fault: {error}"
        return [entry.replace(_GS1_SEPARATOR, " ").strip() for entry in entries]

    def _apply(self, entry: str) -> None:
        products = self._products
        word, _, rest = entry.partition(" ")
        rest = rest.strip()
        if not entry.startswith("/"):
            products.set_lot(lot=entry)
        elif word == "/lot":
            products.set_lot(lot=rest)
        elif word == "/operator":
            products.set_lot(operator=rest)
        elif word in ("/product", BUTTON):
            following = products.names.index(products.job.product) + 1
            products.choose(rest or products.names[following % len(products.names)])
        else:
            raise InputError(f"{quoted(word)} is not /product, /operator, /lot or /cancel")


def _screen(check: Check, job: Job, fault: str) -> Screen:
    labels = job.product, job.lot or ""
    if check.reading:
        return Screen("HOLD", "Keep pressing; do not move.", *labels, check.reading.seconds_left)
    if fault or check.obstacle:
        return Screen("WAIT", fault or check.obstacle, *labels)
    target = "block to record it" if check.recording_s else "pack"
    return Screen("READY", f"Press the sensor flat on the {target}.", *labels)
