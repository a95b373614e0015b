"""The watch over the present lot, kept across restarts and changes of product or set."""

import time
import unicodedata
from collections.abc import Callable, Mapping
from typing import NamedTuple

from edge.dates import boot_id, epoch_s
from edge.instruments import Setup
from edge.products import Job
from shared_models.errors import InputError, quoted
from shared_models.fields import REQUIRED, Field, Quantity, Section, Settings, Switch, Text
from shared_models.holding import Plan, Watch, snapshot
from shared_models.holding.cross_checks import take_sample
from shared_models.holding.watch import SILENT_AFTER_S
from shared_models.messages import Message, alert
from shared_models.units import NUMBER

_NAME = "watch"
_PAST_LOTS = 200
_SAME_BOOT_S = 5.0
_JUMP_S = 60.0
_UNDATED = (
    "The monitor was off for a time that its clock cannot vouch for; "
    "what the food went through meanwhile is unknown."
)
_UNSAVED = (
    "Part of this lot's history could not be saved, and was lost in a restart; "
    "what the food went through in that time is unknown."
)
_UNSAVABLE = "The lot's history cannot be saved; free some space on the monitor's disk."
_UNSEEN_LETTERS = " \u00a0\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff"
_DASHES = "\u2010\u2011\u2012\u2013\u2014\u2212"


class Calendar(NamedTuple):
    """The date and the time since boot, which both run on while the program is stopped."""

    date_s: Callable[[], int | None] = epoch_s
    since_boot_s: Callable[[], float] = time.monotonic
    boot: Callable[[], str | None] = boot_id


class _Labels(Field):
    def read(self, value: object) -> list[str]:
        if not isinstance(value, list):
            raise InputError(f"{quoted(value)} is not a list")
        return [Text(self.name, "").read(each) for each in value]


_FIELDS = (
    _Labels("lots", "the lots watched, the present one last", REQUIRED),
    Quantity("date_s", "of the last sample", NUMBER, (0.0, 1e12)),
    Quantity("since_boot_s", "of the last sample", NUMBER, (-1e12, 1e12), REQUIRED),
    Text("boot", "that it counts from"),
    Switch("running", "whether more samples were to follow", False),
    Section("watch", "the watch", REQUIRED),
)


def lot_key(lot: str) -> str:
    """A lot's name without case or spaces, so that a slip in typing does not erase its history.

    >>> lot_key(" L-04 12") == lot_key("l-0412") != lot_key("L-0413")
    True
    """
    letters = [each for each in unicodedata.normalize("NFKC", lot) if each not in _UNSEEN_LETTERS]
    return "".join(["-" if each in _DASHES else each for each in letters]).lower()


class Lots:
    """Only a new lot's name starts a new `watch`. Nothing else may erase a food's history."""

    def __init__(
        self,
        setup: Setup,
        plans: Mapping[str, Plan],
        calendar: Calendar,
        trust_clock: bool,
        sample_every_s: float = 0.0,
    ) -> None:
        self._sample_every_s = sample_every_s
        self._state, self._clock = setup.state, setup.clock
        self._plans = plans
        self._calendar = calendar
        self._job = job = setup.products.job
        self._lots: list[str] = []
        self._alerts: list[Message] = []
        self._sampled: tuple[float, float | None] | None = None  # The last sample's time and date.
        self._off_s = 0.0
        self._boot = calendar.boot()
        self._sent_episodes: dict[str, float] = {}  # Their alerts have had time to be sent.
        self.watch = Watch(job.model, plans[job.product])
        if self._state.load(_NAME):
            self._resume(self._state.read(_NAME, _FIELDS), trust_clock)
        # The lot was named in an earlier run, but none of its samples is on the disk.
        is_unsampled = self.is_new(job) or bool(job.lot and not self._sampled)
        self.use(job)
        if self._state.is_unsaved(_NAME):
            self.watch.in_gap = True
            self._doubt("unsaved", "history_lost", _UNSAVED)
        elif is_unsampled:
            self._doubt("restart", "gap", _UNDATED)

    def is_new(self, job: Job) -> bool:
        """Naming the food that is already being watched does not make it new."""
        return bool(job.lot and self._lots and lot_key(job.lot) != lot_key(self._lots[-1]))

    def use(self, job: Job) -> None:
        is_new = self.is_new(job)
        if is_new:
            self.watch = Watch(job.model, self._plans[job.product])
            self._sampled, self._off_s, self._alerts, self._sent_episodes = None, 0.0, [], {}
            if lot_key(job.lot or "") in map(lot_key, self._lots):
                self.watch.doubts["lot"] = "This lot was watched before, and not since."
        elif job.model is not self._job.model:
            past, self.watch = snapshot.save(self.watch), Watch(job.model, self._plans[job.product])
            snapshot.resume(self.watch, past)
        if job.lot and (is_new or not self._lots):
            self._lots = [*self._lots[-_PAST_LOTS:], job.lot]
        self._job = job

    def sample(self, readings_c: Mapping[str, float]) -> list[Message]:
        watch, elapsed_s = self.watch, self._elapsed_s()
        watch.pace_s, watch.hindrance = (
            self._sample_every_s,
            _UNSAVABLE if self._state.trouble else "",
        )
        alerts, self._alerts = self._alerts, []
        return alerts + take_sample(watch, elapsed_s, readings_c)

    def save(self, alerts_went: bool = True, running: bool = True) -> None:
        """Save the lot's history. An alert not yet sent is raised again after a restart."""
        if alerts_went:
            self._sent_episodes = dict(self.watch.episodes.calm_s)
        if self._sampled and not self._off_s:  # Else the time spent off is not yet in the watch.
            then_s, date_s = self._sampled
            since_boot_s = self._calendar.since_boot_s() - (self._clock.monotonic_s() - then_s)
            held: dict[str, object] = {"date_s": date_s, "since_boot_s": since_boot_s}
            watch = snapshot.save(self.watch)
            watch["episodes"] = self._sent_episodes
            held.update(lots=self._lots, boot=self._boot, running=running, watch=watch)
            self._state.save_later(_NAME, held)

    def _elapsed_s(self) -> float:
        """The time since the last sample. A jump in the date counts too, as time spent asleep."""
        now_s, date_s = self._clock.monotonic_s(), self._calendar.date_s()
        then_s, then_date_s = self._sampled or (now_s, date_s)
        elapsed_s = now_s - then_s
        if date_s and then_date_s and date_s - then_date_s > elapsed_s + _JUMP_S:
            elapsed_s = date_s - then_date_s
        elapsed_s += self._off_s
        self._sampled, self._off_s = (now_s, date_s), 0.0
        return elapsed_s

    def _resume(self, saved: Settings, trust_clock: bool) -> None:
        try:
            snapshot.resume(self.watch, saved["watch"])
        except InputError as error:
            raise self._state.damaged(_NAME, error) from None
        self._lots, self._sent_episodes = saved["lots"], dict(self.watch.episodes.calm_s)
        now_s, date_s = self._clock.monotonic_s(), self._calendar.date_s()
        off_s = date_s - saved["date_s"] if date_s and saved["date_s"] else -1.0
        # Without a battery, a computer takes up its date where it left off. But if both of its
        # clocks have moved alike within one boot, it never was off.
        ran_s = self._calendar.since_boot_s() - saved["since_boot_s"]
        stayed_on = ran_s >= 0 and abs(off_s - ran_s) <= _SAME_BOOT_S
        if off_s < 0 or not (trust_clock or (stayed_on and saved["boot"] in (None, self._boot))):
            self._doubt("restart", "gap", _UNDATED)
        # A disk that refused every write looks like a crash, so readings may have been lost.
        if saved["running"] and off_s > self._sample_every_s + SILENT_AFTER_S:
            self.watch.in_gap = True
        self._off_s = max(off_s, 0.0)
        self._sampled = (now_s, date_s)

    def _doubt(self, kind: str, alert_name: str, text: str) -> None:
        self.watch.doubts[kind] = text
        self._alerts.append(alert(alert_name, text))
