"""The checks that every request must pass before any of its body is read."""

import ipaddress
import re

from fastapi import HTTPException, Request
from fastapi.responses import JSONResponse
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from host.web.login import COOKIE, Login

CHANGE_HEADER = "X-Corecast"
MAX_BODY_BYTES = 200_000
MAX_UPLOAD_BYTES = 32_000_000

_READING = ("GET", "HEAD")
_OPEN_TO_ALL = ("/api/session", "/api/openapi.json")
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'; "
        "object-src 'none'; require-trusted-types-for 'script'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}


class Guard:
    def __init__(self, app: ASGIApp, login: Login | None) -> None:
        self._app = app
        self._login = login

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        is_api = scope["path"].startswith("/api/")

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                caching = {"Cache-Control": "no-store" if is_api else "no-cache"}
                MutableHeaders(scope=message).update(_HEADERS | caching)
            await send(message)

        answer, request = self._app, Request(scope)
        try:
            if self._login is None:
                _check_host(request)
            _check_site(request, is_api)
            if self._login and is_api and scope["path"] not in _OPEN_TO_ALL:
                _check_login(request, self._login)
            _check_size(request)
        except HTTPException as error:
            answer = JSONResponse({"detail": error.detail}, error.status_code)
        await answer(scope, receive, send_with_headers)


def is_loopback(name: str) -> bool:
    """
    >>> [is_loopback(name) for name in ("localhost", "::1", "0.0.0.0", "127.0.0.1.example")]
    [True, True, False, False]
    """
    try:
        return ipaddress.ip_address(name).is_loopback
    except ValueError:
        return name.lower() == "localhost"


def address_of(request: Request) -> str:
    return request.client.host if request.client else ""


def _check_host(request: Request) -> None:
    """Another site can point its own name at this computer (DNS rebinding), but not these."""
    host = re.fullmatch(r"(?:\[(.+)\]|([^:]+))(?::\d+)?", request.headers.get("host", ""))
    if not host or not is_loopback(host[1] or host[2]):
        raise HTTPException(403, "without a login, the page answers only as localhost")


def _check_site(request: Request, is_api: bool) -> None:
    """No browser lets another site add a header without asking first, and that is never granted."""
    if is_api and request.headers.get("sec-fetch-site", "none") not in ("same-origin", "none"):
        raise HTTPException(403, "requests from other sites are refused")
    if request.method not in _READING and CHANGE_HEADER not in request.headers:
        raise HTTPException(403, f"a change needs the header {CHANGE_HEADER}: 1")


def _check_login(request: Request, login: Login) -> None:
    scheme, _, password = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        login.check(password.encode("latin-1").decode(errors="replace"), address_of(request))
    elif not login.knows(request.cookies.get(COOKIE, "")):
        raise HTTPException(401, "log in first")


def _check_size(request: Request) -> None:
    if "transfer-encoding" in request.headers:
        raise HTTPException(411, "a request must say its Content-Length")
    is_upload = re.fullmatch("/api/devices/[^/]+/fits", request.scope["path"])
    limit = MAX_UPLOAD_BYTES if is_upload else MAX_BODY_BYTES
    if int(request.headers.get("content-length", 0)) > limit:
        raise HTTPException(413, f"the request is over the limit of {limit / 1e6:g} MB")
