"""What the shared parts of the host need to know about an instrument.

Every command imports the descriptors, so they only name their heavier modules. Such a name is
relative to the instrument's package, and the module is imported when it is first needed.
"""

import importlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from edge.console import Command

if TYPE_CHECKING:
    from host.reading import Log


class FileKind(NamedTuple):
    """A kind of table. Recognising it lets a calibration say which wrong file it was given."""

    name: str
    columns: str  # Empty if no calibration takes such a file.
    matches: Callable[["Log"], bool]
    is_distinct: bool = True  # False if other instruments' files can match too.


@dataclass(frozen=True)
class InstrumentInfo:
    """How to show an instrument and its results. `key` is the figure that a result is about."""

    name: str  # The `instrument` in its messages.
    method: str
    title: str
    key: str = "core_c"
    u95_key: str = "core_u95_k"
    label: str = "Core"
    unit: str | None = None  # Only for a figure that is not a temperature.
    safe_above: bool = False
    by_history: bool = False  # Whether it judges all that happened to a lot, not one item.
    note: str | None = None  # Shown on a device's tile.
    on_request: bool = False  # Whether the page offers "Measure now".
    usual_recordings: int = 1
    since: str = "the start"  # What a curve's time is counted from.
    fit_label: str = "Fit"
    profile_title: str = "Inside the food"
    profile_note: str | None = None
    has_script: bool = True  # Whether its package has `page/index.js`.


@dataclass(frozen=True)
class Descriptor(InstrumentInfo):
    """The page is sent the inherited fields, and only the host uses these."""

    package: str = ""
    current_for_s: float = 60.0  # A verdict stays current while its user walks to a screen.
    has_peak: bool = False  # Whether a probe may be compared with `peak_core_c`.
    why_no_core: str | None = None  # Set if a probe can verify none of its results.
    why_not_cleared: str | None = None  # Set if no reading can clear food that did not pass.
    lot_key: Callable[[str], str] = str  # Two names with the same key are one lot.
    files: Sequence[FileKind] = ()  # The more particular kinds come first.
    # What a device measures beside a recording, and the words for it.
    conditions: Mapping[str, str] = field(default_factory=dict)

    # Sub-commands of `corecast`, `corecast calibrate` and `corecast simulate`.
    commands: Mapping[str, Command] = field(default_factory=dict)
    device_commands: Mapping[str, Command] = field(default_factory=dict)  # Listed after `record`.
    calibrations: Mapping[str, Command] = field(default_factory=dict)
    simulations: Mapping[str, Command] = field(default_factory=dict)

    # The rest name modules. Each comment says what the module must have.
    demos: Mapping[str, str] = field(default_factory=dict)  # `DEVICE`, a `DemoDevice`.
    walkthroughs: Mapping[str, str] = field(default_factory=dict)  # `run(broker, once)`.
    forms: str | None = None  # `FORMS`, by the word that follows `corecast calibrate`.
    questions: str | None = None  # `question(new, old)`, which says why a set looks mistaken.
    routes: Sequence[str] = ()  # `router`, which is served under /api.
    listener: str | None = None  # `listening(broker)`, a context that is open while serving.

    def load(self, module: str) -> Any:
        return importlib.import_module(f"{self.package}.{module}")
