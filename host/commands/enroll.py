"""`corecast enroll`: make the key with which a device knows this host's sets and commands."""

import argparse

from edge.console import ANSWERED, add_output_flags, answer
from host.fleet.keys import add_keys_flag, keys_from

EXAMPLE = "corecast enroll line-2"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("device", metavar="DEVICE", help="the name in the device's configuration")
    parser.add_argument(
        "--replace", action="store_true", help="make a new key in place of the one that it has"
    )
    add_keys_flag(parser)
    add_output_flags(parser, judges=False)


def run(args: argparse.Namespace) -> int:
    path = keys_from(args).enroll(args.device, args.replace)
    lines = [
        f"Made the key {path}.",
        f"Copy it into the folder of {args.device}'s configuration file, and restart the device.",
        "Keep it secret: whoever has it can change that device's calibration.",
    ]
    answer(args, {"device": args.device, "key_file": str(path)}, lines)
    return ANSWERED
