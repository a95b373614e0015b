"""The application: the API under /api, and the page's own files."""

import mimetypes
from pathlib import Path

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from fastapi.staticfiles import StaticFiles
from pydantic import BaseModel

from edge.console import printable
from host.instruments import INSTRUMENTS
from host.records.database import DatabaseError
from host.web import api_calibration, api_devices, api_records, api_session
from host.web.guard import CHANGE_HEADER, Guard
from host.web.login import Login
from host.web.site import Site
from shared_models import __version__
from shared_models.errors import InputError

_ABOUT = (
    "Temperatures are in °C, other quantities in SI and times in UTC. Ignore keys that you do not "
    f"know. Anything but GET needs the header `{CHANGE_HEADER}: 1`. Where there is a login, send "
    "`Authorization: Bearer PASSWORD`. A refusal has a 4xx status and says why in `detail`."
)
_LONGEST_REFUSAL = 300


class Refusal(BaseModel):
    detail: str


def create_app(site: Site, login: Login | None) -> FastAPI:
    mimetypes.add_type("text/javascript", ".js")  # Windows' registry may say otherwise.
    app = FastAPI(
        title="Corecast",
        version=__version__,
        description=_ABOUT,
        openapi_url="/api/openapi.json",
        docs_url=None,  # FastAPI's own viewers come from the internet; the page has its own.
        redoc_url=None,
        responses={"4XX": {"model": Refusal, "description": "Refused"}},
        exception_handlers={InputError: _refuse, RequestValidationError: _refuse_shape},
    )
    app.state.site, app.state.login = site, login
    own = [each.load(module) for each in INSTRUMENTS for module in each.routes]
    for module in (api_devices, api_records, api_calibration, *own, api_session):
        app.include_router(module.router, prefix="/api")
    for each in INSTRUMENTS:
        if each.has_script:
            app.mount(f"/instruments/{each.method}", StaticFiles(packages=[(each.package, "page")]))
    app.mount("/", StaticFiles(directory=Path(__file__).with_name("static"), html=True))
    app.add_middleware(Guard, login=login)
    return app


async def _refuse(_request: Request, error: InputError) -> JSONResponse:
    status = 503 if isinstance(error, DatabaseError) else 400
    return JSONResponse({"detail": printable(error)}, status)


async def _refuse_shape(_request: Request, error: RequestValidationError) -> JSONResponse:
    """One line, like every refusal. FastAPI's own would echo a whole upload, or a password."""
    first = error.errors()[0]
    where = ".".join(map(str, first["loc"]))
    return JSONResponse({"detail": printable(f"{where}: {first['msg']}"[:_LONGEST_REFUSAL])}, 400)
