"""`corecast verify`: check results against a piercing probe."""

import argparse
from collections.abc import Iterator
from typing import Any

from edge.console import ANSWERED, add_flags, add_output_flags, answer, flag_settings
from host.instruments import INSTRUMENTS, descriptor_of
from host.plots import Plot, add_plot_flag
from host.plots.references import draw_checks
from host.records import figures, findings, verification
from host.records.agreement import Agreement, agreements, allowed_k, error_k
from host.records.database import add_database_flag
from host.records.latest import latest_results
from host.records.rows import Record, utc_text
from host.records.store import Store, open_store
from shared_models.errors import InputError
from shared_models.fields import Choice, Quantity, Settings, Text
from shared_models.messages import DeviceName
from shared_models.units import TEMPERATURE, TEMPERATURE_DIFFERENCE

EXAMPLE = "corecast verify 3f9a1c07d2e4b865-412 --probe 73.1C --operator QA"

_QUANTITIES = {"core": figures.CORE.key, "peak": figures.PEAK.key, "reached": figures.REACHED.key}
_FIELDS = (
    Quantity("probe", "what the probe read in that item's core", TEMPERATURE, (-80.0, 140.0)),
    Quantity(
        "probe_accuracy", "the probe's 95 % half-width", TEMPERATURE_DIFFERENCE, (0.01, 3.0), 0.5
    ),
    Choice(
        "against",
        "the core as measured, its later peak, or what a taught product's cold spot reached "
        "(default: reached if it is taught, else core)",
        tuple(_QUANTITIES),
    ),
    Text("operator", "who probed it"),
    DeviceName("device", "only this device; without a RESULT, also list its latest results"),
)
_LATEST = 10
_JUDGED = [key for each in INSTRUMENTS for key in figures.temperature_of(each)]
_LISTED = (*figures.CORE, *_JUDGED, "limit_c", *figures.REACHED, "probe_delay_s")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "result", nargs="?", metavar="RESULT", help="the probed result's id; leave out for a report"
    )
    add_flags(parser, "the reading", _FIELDS)
    add_database_flag(parser)
    add_plot_flag(parser, "estimates against the probe")
    add_output_flags(parser, judges=False)


def run(args: argparse.Namespace) -> int:
    plot = Plot(args)
    given = flag_settings(args, _FIELDS)
    if (args.result is None) != (given["probe"] is None):
        raise InputError(f"a result's id and --probe go together, as in {EXAMPLE}")
    device, reading, latest = given["device"], None, []
    with open_store(args, create=False) as store:
        if args.result is not None:
            reading = _record(store, args, given)
            device = reading["device"]
        elif device:
            latest = [_describe(result) for result in latest_results(store, device, _LATEST)]
        checks = store.verifications(device)
    found = agreements(checks)
    plot.draw(draw_checks, checks)
    devices = [each._asdict() for each in found]
    document = {"format": 1, "verification": reading, "devices": devices, "latest": latest}
    lines = [*(_reading_lines(reading) if reading else ()), *_report(found), *_listing(latest)]
    if latest and (why := descriptor_of(latest[0]["instrument"]).why_no_core):
        lines = [f"{why}."]
    answer(args, document, lines)
    return ANSWERED


def _record(store: Store, args: argparse.Namespace, given: Settings) -> dict[str, Any]:
    id_ = Text("result", "the result's id").read(args.result.strip())
    result = verification.find_result(store, id_, given["device"])
    check = verification.compare(
        result,
        _QUANTITIES.get(given["against"]),
        given["probe"],
        given["probe_accuracy"],
        given["operator"],
    )
    names_unit = args.probe.strip()[-1].isalpha()
    if not names_unit and (question := findings.question(result, check)):
        raise InputError(f"{question} To record it, end --probe with F, or with C")
    alerts, found = verification.record(store, check), findings.of(result, check)
    return check._asdict() | {
        "time": utc_text(check.time),
        "error_k": error_k(check),
        "covered": abs(error_k(check)) <= allowed_k(check),
        **found._asdict(),
        "when_to_probe": verification.when_to_probe(result),
        "alert": alerts[0].fields["text"] if alerts else None,
    }


def _describe(result: Record) -> dict[str, Any]:
    return {
        "id": result.id,
        "time": utc_text(result.time),
        "instrument": result.fields.get("instrument"),
        **{key: verification.temperature(result, key) for key in _LISTED},
        "judged": figures.judged(result.fields).key,
        "when_to_probe": verification.when_to_probe(result),
        "verdict": result.verdict,
    }


def _reading_lines(reading: dict[str, Any]) -> Iterator[str]:
    yield f"WARNING: {reading['warning']}" if reading["warning"] else reading["finding"]
    yield (
        f"Recorded: the probe read {reading['probe_c']:.1f} °C, "
        f"{'within' if reading['covered'] else 'outside'} the interval of "
        f"{reading['estimate_c']:.1f} ± {reading['estimate_u95_k']:.1f} °C "
        f"and its own ± {reading['probe_u95_k']:.2g} K."
    )
    if reading["when_to_probe"]:
        yield f"That comparison holds at one moment only. {reading['when_to_probe']}"
    if reading["alert"]:
        yield f"ALERT: {reading['alert']}"
    yield ""


def _report(found: list[Agreement]) -> Iterator[str]:
    if not found:
        yield "No result has been checked against a probe yet."
    for each in found:
        bias = f"bias {each.bias_k:+.2f} K"
        if each.scatter_k is not None:
            bias = (
                f"bias {each.bias_k:+.2f} ± {each.bias_u95_k:.2f} K, scatter {each.scatter_k:.2f} K"
            )
        yield f"{each.device}, {each.product or 'no product'}, revision {each.revision or 0}"
        yield f"  {each.checks} checked: {bias}, {each.coverage * 100:.0f} % within the interval"
        if each.drift:
            yield f"  DRIFT: it {each.drift}."


def _listing(latest: list[dict[str, Any]]) -> Iterator[str]:
    if latest:
        yield "\nLatest results:"
    for each in latest:
        yield f"  {each['id']}  {each['time']}  {each['verdict'] or '':9}  {_grounds(each)}"
    if latest and latest[0]["when_to_probe"]:
        yield latest[0]["when_to_probe"]


def _grounds(listed: dict[str, Any]) -> str:
    """What the verdict rests on, then what a probe is compared with, where that differs."""
    core, instrument = _estimate(listed, figures.CORE), descriptor_of(listed["instrument"])
    limit = "" if listed["limit_c"] is None else f", limit {listed['limit_c']:.1f} °C"
    if listed["judged"] == figures.REACHED.key:
        when = "" if listed["probe_delay_s"] is None else f" at {listed['probe_delay_s']:g} s"
        return _estimate(listed, figures.REACHED) + when + limit
    if listed["judged"] != figures.CORE.key and listed[listed["judged"]] is not None:
        return f"{_estimate(listed, figures.temperature_of(instrument))}{limit}; {core}"
    if instrument.by_history:
        return f"on the lot's history; {core}"
    return core + limit


def _estimate(listed: dict[str, Any], figure: figures.Figure) -> str:
    name, value_c, u95_k = figure.key.removesuffix("_c"), listed[figure.key], listed[figure.u95_key]
    if value_c is None:
        return f"{name} unknown"
    if u95_k is None:
        return f"{name} {value_c:.1f} °C, with no interval"
    return f"{name} {value_c:.1f} ± {u95_k:.1f} °C"
