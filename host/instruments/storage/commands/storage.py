"""`corecast storage`: the temperatures and growth inside a stored food, from a logger's file."""

import argparse
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from edge.console import add_flags, add_output_flags, exit_status, flag_values
from host.calibration.sets import add_calibration_flag, calibration_from
from host.foods import add_foods_flag, own_foods, own_organisms
from host.instruments.storage.log import LogSamples, heading_of
from host.instruments.storage.plots import PlotHistory, draw_log
from host.plots import Plot, add_plot_flag
from host.progress import progress
from host.reading import Log, Reader, add_reading_flags
from shared_models import holding
from shared_models.errors import InputError
from shared_models.holding.forecast import HORIZON_S
from shared_models.holding.plan import FIELDS as PLAN_FIELDS
from shared_models.holding.wording import duration
from shared_models.storage import Calibration, Item, Reading, read_item
from shared_models.storage.settings import FIELDS, PHYSICAL_FIELDS, RECORD_FIELDS, TOLERANCE_FIELDS
from shared_models.verdict import PASS

EXAMPLE = "corecast storage stored.csv --shape cylinder --size 50mm --height 40mm"
_MOST_ROWS = 5000
_KEYS = ("core_c", "warmest_c", "coldest_c", "mean_c", "u95_k")


class _Summary:
    """What is kept of a log, however long: a thinned history, its extremes and its troubles."""

    def __init__(self, samples: int) -> None:
        self._stride = math.ceil(samples / _MOST_ROWS)
        self._seen = 0
        self._rows: list[tuple[float, Reading]] = []
        self._troubles: dict[str, tuple[float, str, int]] = {}
        self.last = self.peak = (0.0, Reading({}))
        self.alerts: list[dict[str, Any]] = []

    def add(self, time_s: float, reading: Reading) -> None:
        for kind, doubt in reading.doubts.items():
            first_s, first, count = self._troubles.get(kind, (time_s, doubt, 0))
            self._troubles[kind] = (first_s, first, count + 1)
        if not reading.known:
            return
        self.last = (time_s, reading)
        if not self.peak[1].warmest_c >= reading.warmest_c:
            self.peak = self.last
        if self._seen % self._stride == 0:
            self._rows.append(self.last)
        self._seen += 1

    def history(self) -> dict[str, list[float]]:
        rows = sorted(dict([*self._rows, self.peak, self.last]).items())
        columns = {key: [round(getattr(reading, key), 3) for _, reading in rows] for key in _KEYS}
        return {"time_s": [time_s for time_s, _ in rows]} | columns

    def reasons(self) -> list[str]:
        return [
            f"At {_clock(time_s)}{f' ({count} samples in all)' if count > 1 else ''}: {doubt}"
            for time_s, doubt, count in self._troubles.values()
        ]


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("log", type=Path, help="a table with the columns time_s, top_c, bottom_c")
    add_flags(parser, "the food and its sensors", PHYSICAL_FIELDS)
    add_flags(parser, "the log", RECORD_FIELDS)
    add_flags(parser, "what to judge by (default: listeria and cold-holding)", PLAN_FIELDS)
    add_flags(parser, "95 % half-widths, which set the interval", TOLERANCE_FIELDS)
    add_foods_flag(parser)
    add_calibration_flag(parser, "storage", "; it also supplies the food's settings")
    add_reading_flags(parser, ["top", "bottom", "tray", "air"], "The food's history starts there")
    add_plot_flag(parser, "the temperatures and the growth")
    add_output_flags(parser, judges=True)


def run(args: argparse.Namespace) -> int:
    plot = Plot(args)
    reader = Reader(args)
    calibration = calibration_from(args, Calibration.parse)
    log, table = reader.read(args.log), flag_values(args, FIELDS)
    log.require_time_unit()
    if "sensors" not in table and (found := _sensors_in(log, calibration)):
        table["sensors"] = found
    item = read_item(table, own_foods(args), calibration, "--")
    plan = holding.read_plan(flag_values(args, PLAN_FIELDS), own_organisms(args), "--")
    # The paper's offsets warm even steady food, which would break a rule.
    if item.method != "default":
        plan.rules = []
    watch = holding.Watch(item, plan)
    samples = LogSamples(log, item)
    summary, plotted = _follow(args.log, samples, watch)
    _question_unit(samples, watch)
    reasons = item.doubts + summary.reasons()
    if not summary.last[1].known:
        raise InputError(f"{args.log} has no sample to estimate from. {' '.join(reasons)}")
    judged: dict[str, Any] = watch.as_dict() | {"growth": watch.growths(), "alerts": summary.alerts}
    reasons += [new for new in judged["reasons"] if not any(new in old for old in reasons)]
    lines = [*_describe(item, summary), *_describe_verdict(judged, reasons)]
    document = judged | _document(item, summary, reasons)
    plot.draw(draw_log, args.log.name, watch, plotted, document)
    reader.answer(document, lines)
    return exit_status(args, [judged["verdict"]])


def _sensors_in(log: Log, calibration: Calibration | None) -> str | None:
    """The calibrated sensors if the log has them, else the best that it has."""
    has = {name: log.has(heading_of(log, name)) for name in ("top", "bottom", "tray", "air")}
    choices = [calibration.values["sensors"]] if calibration else []
    for sensors in [*choices, "top+bottom", "top+tray", "top", "air"]:
        if all(has[name] for name in sensors.split("+")):
            return str(sensors)
    return None


def _follow(path: Path, samples: LogSamples, watch: holding.Watch) -> tuple[_Summary, PlotHistory]:
    summary, plotted = (
        _Summary(len(samples.times_s)),
        PlotHistory(samples.times_s, samples.columns_c),
    )
    for time_s, alerts in progress(samples.feed(watch), "Following the log", len(samples.times_s)):
        reading = watch.reading
        summary.alerts += [{"time_s": time_s, **alert.fields} for alert in alerts]
        if "swapped" in reading.doubts:
            raise InputError(
                f"{path}, at {_clock(time_s)}: {reading.doubts['swapped']} Exchange their "
                "headings; or if the tray insulates or is chilled, calibrate or lower --tray-h."
            )
        summary.add(time_s, reading)
        plotted.note(time_s, watch)
    return summary, plotted


def _question_unit(samples: LogSamples, watch: holding.Watch) -> None:
    """Readings with no unit pass only if they would in °F too: 77 °F is no hot holding."""
    if watch.verdict() != PASS or not samples.may_be_warm_in_fahrenheit():
        return
    other = holding.Watch(watch.estimator.item, watch.exposure.plan)
    for _ in progress(samples.feed(other, "f"), "Following it in °F", len(samples.times_s)):
        pass
    if other.verdict() != PASS:
        watch.doubts["unit"] = (
            "The file names no unit, and the food would not pass if it is °F; give --unit C or F."
        )


def _document(item: Item, summary: _Summary, reasons: list[str]) -> dict[str, object]:
    (last_s, last), (peak_s, peak) = summary.last, summary.peak
    return {
        "reasons": reasons,
        "time_s": last_s,
        "core_c": round(last.core_c, 3),
        "core_u95_k": round(last.u95_k, 3),
        "peak_c": round(peak.warmest_c, 3),
        "peak_u95_k": round(peak.u95_k, 3),
        "peak_time_s": peak_s,
        "sensors": item.sensors,
        "method": item.method,
        "revision": item.revision,
        "history": summary.history(),
    }


def _describe(item: Item, summary: _Summary) -> Iterator[str]:
    (last_s, last), (peak_s, peak) = summary.last, summary.peak
    alone = " alone; a second, under the food, narrows the interval" * (len(item.channels) == 1)
    yield f"Sensors        {', '.join(item.channels)}{alone}"
    yield f"Core           {last.core_c:.1f} ± {last.u95_k:.1f} °C (95 %) at {_clock(last_s)}"
    yield f"Warmest point  {peak.warmest_c:.1f} ± {peak.u95_k:.1f} °C (95 %) at {_clock(peak_s)}"


def _describe_verdict(judged: dict[str, Any], reasons: list[str]) -> Iterator[str]:
    for growth in judged["growth"]:
        yield (
            f"Growth         {growth['log_growth']:.2f} log at the worst point, "
            f"{growth['log_growth_mean']:.2f} in the mean ({growth['organism']})"
        )
    for alert in judged["alerts"]:
        subject = alert.get("organism") or alert.get("rule") or ""
        yield f"Alert          {_clock(alert['time_s'])}: {alert['alert']} {subject}".rstrip()
    if left_s := judged["time_left_s"]:
        yield f"Time left      {'over ' * (left_s == HORIZON_S)}{duration(left_s)}, as things are"
    yield f"Verdict        {judged['verdict'].upper()}"
    yield from (f"  {reason}" for reason in reasons)


def _clock(time_s: float) -> str:
    hours, minutes = divmod(round(time_s / 60), 60)
    return f"{hours} h {minutes:02} min"
