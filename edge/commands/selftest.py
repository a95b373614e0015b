"""`corecast-edge selftest`: check everything that a device depends on, and say what to fix."""

import argparse
from pathlib import Path

from edge import selftest
from edge.config import read_config, set_up
from edge.console import (
    add_flags,
    add_output_flags,
    answer,
    exit_status,
    flag_settings,
)
from edge.delivery.broker import BrokerUrl
from edge.instruments import kind_of
from edge.runner import stop_on_signals
from edge.wiring.parts import Parts
from hardware.clock import SystemClock
from shared_models.errors import InputError, quoted
from shared_models.verdict import FAIL, PASS

EXAMPLE = "corecast-edge selftest station.toml --switch 'gate[1]'"

_FLAGS = (BrokerUrl("broker", "mqtt[s]://[user@]host[:port], in place of the file's"),)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("config", type=Path, metavar="CONFIG", help="what `init` wrote")
    parser.add_argument(
        "--switch",
        action="append",
        default=[],
        metavar="PART",
        help=f"switch this gate or heater on for {selftest.SWITCHED_S:g} s; stand clear of it",
    )
    add_flags(parser, "checking", _FLAGS)
    add_output_flags(parser, judges=True)


def run(args: argparse.Namespace) -> int:
    config = read_config(args.config, flag_settings(args, _FLAGS)["broker"])
    with stop_on_signals() as stop, set_up(config, SystemClock()) as setup:
        rig = kind_of(config.instrument).rig(setup)
        _check_switches(args.switch, rig.parts)
        findings = []
        for finding in selftest.check_parts(rig, setup.clock, args.switch):
            if stop.is_set():  # Only between parts, so that no signal leaves an output on.
                raise KeyboardInterrupt
            findings.append(finding)
        if all(finding.verdict == PASS for finding in findings):
            findings.append(selftest.check_assembly(kind_of(config.instrument).rig(setup)))
        findings += [selftest.check_clock(config.state), selftest.check_disk(config.state)]
    findings.append(selftest.check_broker(config.broker, config.device))
    failed = [finding.name for finding in findings if finding.verdict != PASS]
    verdict, width = FAIL if failed else PASS, max(len(finding.name) for finding in findings)
    lines = [f"{each.verdict.upper()}  {each.name:{width}}  {each.detail}" for each in findings]
    lines.append(f"To fix: {', '.join(failed)}." if failed else "Nothing to fix.")
    checks = [finding._asdict() for finding in findings]
    answer(args, {"device": config.device, "verdict": verdict, "checks": checks}, lines)
    return exit_status(args, [verdict])


def _check_switches(labels: list[str], parts: Parts) -> None:
    known = [part.label for part in parts if part.role.name in selftest.SWITCHABLE]
    for label in labels:
        if label not in known:
            advice = f"choose from {', '.join(known)}" if known else "this device has none"
            raise InputError(f"--switch: {quoted(label)} is not a gate or heater; {advice}")
