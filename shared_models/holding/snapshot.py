"""A watch as plain JSON values, to resume it after a restart or under new settings."""

from shared_models.errors import InputError, quoted
from shared_models.fields import REQUIRED, Field, Integer, Quantity, Section, Settings, Switch, Text
from shared_models.growth.colony import HIGH, Colony
from shared_models.holding.exposure import Moment
from shared_models.holding.watch import Watch
from shared_models.storage.numbers import Numbers
from shared_models.units import NUMBER

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

FORMAT = 1
_TRACKS = ("low", "estimate", "high")
_AMOUNTS = (0.0, 1e12)
_SCALARS = ("watched_ms", "silent_s", "judged_s", "unseen_s", "carried_k", "bridged_s", "in_gap")


def save(watch: Watch) -> dict[str, object]:
    last, exposure = watch.last, watch.exposure
    state: dict[str, object] = {name: getattr(watch, name) for name in _SCALARS}
    state.update(
        format=FORMAT,
        field=watch.estimator.state(),
        last=[last.u95_k] + list(last.extremes) + list(last.points_c) if last else [],
        growth={colony.organism.name: _save_colony(colony) for colony in exposure.colonies},
        rules={
            tracks[0].rule.name: dict(zip(_TRACKS, [list(each.spent_s) for each in tracks]))
            for tracks in exposure.timers
        },
        episodes=dict(watch.episodes.calm_s),
        doubts=dict(watch.doubts),
        dissents={place: list(each) for place, each in watch.disagreements.items()},
        breached=exposure.breached(HIGH),
    )
    return state


def resume(watch: Watch, state: "Mapping[str, object]") -> None:
    """Restore a saved state into a new watch. What cannot be restored becomes a doubt."""
    given, amount = _read(state), Quantity("calm_s", "", NUMBER, _AMOUNTS)
    for name in _SCALARS:
        setattr(watch, name, given[name])
    watch.episodes.calm_s = {name: amount.read(calm) for name, calm in given["episodes"].items()}
    watch.doubts = {kind: Text(kind, "").read(text) for kind, text in given["doubts"].items()}
    for place, state in given["dissents"].items():
        watch.disagreements[place] = Numbers(place, "").read(state)
        if len(state) != 4:
            raise InputError(f"dissents: {quoted(place)} is cut short")
    try:
        watch.estimator.restore(given["field"])
    except InputError:  # It is of another shape or size, or of other sensors.
        watch.carried_k = None
    if given["last"]:
        _resume_last(watch, list(given["last"]))
        _resume_exposure(watch, given)
    if given["breached"] and not (watch.doubts or watch.exposure.breached(HIGH)):
        watch.doubts["eased"] = "This lot could not pass under the limits that it began with."


def _read(state: "Mapping[str, object]") -> Settings:
    """The fields are made here, so that they take a microcontroller's memory only now."""
    fields: list[Field] = [
        Integer("format", "the format's number", (FORMAT, FORMAT), REQUIRED),
        Integer("watched_ms", "the time watched", (0, 10**15), REQUIRED),
        Quantity("silent_s", "the time since a sound reading", NUMBER, _AMOUNTS, REQUIRED),
        Quantity("judged_s", "the part of that that is accounted for", NUMBER, _AMOUNTS, 0.0),
        Quantity("unseen_s", "the time in gaps", NUMBER, _AMOUNTS, REQUIRED),
        Quantity("carried_k", "a restarted field's error", NUMBER, _AMOUNTS),
        Quantity("bridged_s", "the total of short silences", NUMBER, _AMOUNTS, 0.0),
        Switch("in_gap", "whether the silence is a gap", False),
        Section("dissents", "of the other thermometers", {}),
        Switch("breached", "whether a limit may have been broken", False),
        Numbers("last", "the last known temperatures"),
    ]
    tables = ("field", "growth", "rules", "episodes", "doubts")
    return Settings(state, fields + [Section(name, "a table", REQUIRED) for name in tables])


def _resume_last(watch: Watch, last: list[float]) -> None:
    if len(last) < 4:
        raise InputError("last: it is cut short")
    points = len(watch.estimator.shares)
    points_c = last[3:] if len(last) == 3 + points else [last[2]] * points
    watch.last = Moment(points_c, (last[1], last[2]), last[0])


def _resume_exposure(watch: Watch, given: Settings) -> None:
    missed, dropped = [], set(given["growth"]) | set(given["rules"])
    for colony in watch.exposure.colonies:
        name = colony.organism.name
        dropped.discard(name)
        saved = _entry(
            given["growth"],
            name,
            [Text("rates", "", REQUIRED), Switch("extrapolated", "", REQUIRED)],
        )
        if saved:
            colony.restore([saved[track] for track in _TRACKS])
            colony.extrapolated = saved["extrapolated"]
        if not saved or saved["rates"] != _rates(colony):
            missed.append(name)
    for tracks in watch.exposure.timers:
        rule = tracks[0].rule
        dropped.discard(rule.name)
        saved = _entry(given["rules"], rule.name, [])
        if not saved:
            missed.append(rule.name)
            continue
        for timers, track in zip(tracks, _TRACKS):
            if len(saved[track]) != len(rule.bands):
                raise InputError(f"{rule.name}: it is cut short")
            timers.spent_s = list(saved[track])
    for name in missed:
        watch.doubts[name] = f"This lot was not judged by this {name} from its start."
    for name in dropped:  # Else another product would wipe out a breach.
        watch.doubts[name] = f"This lot began under {name}, and is no longer judged by it."


def _entry(table: "Mapping[str, object]", name: str, more: list[Field]) -> Settings | None:
    entry = table.get(name)
    if entry is None:
        return None
    if not isinstance(entry, dict):
        raise InputError(f"{name}: {quoted(entry)} is not a table")
    saved = Settings(entry, more + [Numbers(track, "sums") for track in _TRACKS], name + ".")
    if not all(saved[track] and min(saved[track]) >= 0 for track in _TRACKS):
        raise InputError(f"{name}: its sums are missing or negative")
    return saved


def _save_colony(colony: Colony) -> dict[str, object]:
    saved: dict[str, object] = dict(zip(_TRACKS, colony.doses()))
    saved.update(rates=_rates(colony), extrapolated=colony.extrapolated)
    return saved


def _rates(colony: Colony) -> str:
    return " ".join([f"{colony.organism.rate_per_h(t_c):.3g}" for t_c in (3.0, 12.0, 25.0, 42.0)])
