"""The store, broker and other objects that the API's routes share."""

from typing import Annotated, Any, NamedTuple

from fastapi import Depends, Request

from edge.delivery.broker import Broker
from host.fleet.keys import Keys
from host.fleet.recorder import Recorder
from host.records.store import Store


class Site(NamedTuple):
    store: Store
    broker: Broker
    keys: Keys
    recorder: Recorder
    listeners: dict[str, Any]  # What each instrument's `listener` gave, by the instrument's name.


async def _site_of(request: Request) -> Site:
    site: Site = request.app.state.site
    return site


ThisSite = Annotated[Site, Depends(_site_of)]
