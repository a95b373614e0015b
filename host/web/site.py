"""What the API works with."""

from typing import Annotated, NamedTuple

from fastapi import Depends, Request

from edge.delivery.broker import Broker
from host.fleet.keys import Keys
from host.fleet.recorder import Recorder
from host.records.store import Store
from host.web.frames import Frames


class Site(NamedTuple):
    store: Store
    broker: Broker
    keys: Keys
    recorder: Recorder
    frames: Frames


async def _site_of(request: Request) -> Site:
    site: Site = request.app.state.site
    return site


ThisSite = Annotated[Site, Depends(_site_of)]
