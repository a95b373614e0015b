"""Logging in and out."""

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel

from host.web.guard import address_of
from host.web.login import COOKIE, Login
from shared_models import __version__

router = APIRouter(tags=["Session"])


class Session(BaseModel):
    format: int = 1
    version: str = __version__
    needs_login: bool
    logged_in: bool


class Credentials(BaseModel):
    password: str


@router.get("/session")
async def session(request: Request) -> Session:
    """Whether this server asks for a password, and whether this browser has given it."""
    login: Login | None = request.app.state.login
    known = login is not None and login.knows(request.cookies.get(COOKIE, ""), is_use=False)
    return Session(needs_login=login is not None, logged_in=known)


@router.post("/session", status_code=204)
async def log_in(given: Credentials, request: Request, response: Response) -> None:
    """Sets a cookie. A program can send `Authorization: Bearer PASSWORD` instead."""
    if login := request.app.state.login:
        login.check(given.password, address_of(request))
        secure = request.url.scheme == "https"
        response.set_cookie(COOKIE, login.open(), httponly=True, samesite="strict", secure=secure)


@router.delete("/session", status_code=204)
async def log_out(request: Request, response: Response) -> None:
    """Ends this browser's session."""
    if login := request.app.state.login:
        login.close(request.cookies.get(COOKIE, ""))
    response.delete_cookie(COOKIE)
