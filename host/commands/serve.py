"""`corecast serve`: store everything that the devices send, and serve the web page."""

import argparse
import os
import sys
from contextlib import ExitStack, closing
from datetime import datetime
from pathlib import Path

from edge.console import ANSWERED, add_flags, flag_settings, printable
from edge.console.terminal import Terminal
from edge.files import read_text
from edge.runner import stop_on_signals
from host.fleet.console import add_broker_flags, broker_from
from host.fleet.keys import add_keys_flag, keys_from
from host.fleet.recorder import Recorder
from host.records.database import add_database_flag
from host.records.store import open_store
from host.web.guard import is_loopback
from host.web.server import LOOPBACK, PASSWORD_VARIABLE, USUAL_PORT, PageAccess, serving
from shared_models.fields import Integer, Text
from shared_models.messages import DeviceName

EXAMPLE = "corecast serve --broker mqtt://localhost --database records.sqlite"

_SHARE = DeviceName("share", "this recorder's own name, if several share the work and a database")
_PAGE = (
    Text("listen", "the page's address; any but this computer's own needs a login", LOOPBACK),
    Integer("port", "the page's port, or 0 for any free one", (0, 65535), USUAL_PORT),
)


def configure(parser: argparse.ArgumentParser) -> None:
    add_flags(parser, "recording", [_SHARE])
    add_flags(parser, "the page", _PAGE)
    for flag, about in (
        ("--login-file", f"holds the page's password (default: ${PASSWORD_VARIABLE})"),
        ("--tls-file", "a certificate and its key, in PEM, to serve the page over HTTPS"),
    ):
        parser.add_argument(flag, type=Path, metavar="FILE", help=about)
    parser.add_argument("--no-page", action="store_true", help="only record")
    add_broker_flags(parser)
    add_database_flag(parser)
    add_keys_flag(parser)


def run(args: argparse.Namespace) -> int:
    given = flag_settings(args, [_SHARE, *_PAGE])
    broker = broker_from(args)
    access = PageAccess(given["listen"], given["port"], _password(args.login_file), args.tls_file)
    with open_store(args) as store, stop_on_signals() as stop, ExitStack() as opened:

        def say(line: str) -> None:
            terminal.say(f"{datetime.now():%H:%M:%S}  {printable(line)}")

        recorder, url = Recorder(store, broker, say, given["share"]), None
        if not args.no_page:
            url = opened.enter_context(serving(access, store, broker, keys_from(args), recorder))
        terminal = opened.enter_context(closing(Terminal(sys.stdout)))
        if url:
            say(f"The page is at {url}")
        if url and not (access.tls_file or is_loopback(access.address)):
            say("Without --tls-file, its password and records cross the network unencrypted.")
        recorder.run(stop)
        say(f"Stopped after storing {recorder.stored:,} records.")
    return ANSWERED


def _password(file: Path | None) -> str | None:
    return read_text(file).strip() if file else os.environ.get(PASSWORD_VARIABLE) or None
