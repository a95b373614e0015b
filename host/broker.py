"""An MQTT broker inside this process, for when there is no other. It serves this computer only."""

import asyncio
import logging
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from amqtt.broker import Broker as Server  # type: ignore[import-untyped]

from edge.delivery.broker import Broker

_LOOPBACK = "127.0.0.1"
_PATIENCE_S = 10.0


class _Server(Server):  # type: ignore[misc]
    async def _publish_retained_messages_for_subscription(
        self, subscription: tuple[str, int], session: object
    ) -> None:
        """amqtt 0.12 would give each new client the retained messages of everyone's topics."""
        if any(each is session for each, _ in self._subscriptions.get(subscription[0], ())):
            await super()._publish_retained_messages_for_subscription(subscription, session)


def free_port() -> int:
    with socket.create_server((_LOOPBACK, 0)) as listener:
        return int(listener.getsockname()[1])


@contextmanager
def embedded_broker() -> Iterator[Broker]:
    """Run amqtt on a free port, in a thread of its own."""
    for name in ("amqtt", "transitions"):  # They warn of every client that leaves.
        logging.getLogger(name).setLevel(logging.CRITICAL)
    port = free_port()
    loop = asyncio.new_event_loop()
    thread = threading.Thread(target=loop.run_forever, daemon=True)
    thread.start()
    try:
        server = asyncio.run_coroutine_threadsafe(_start(port), loop).result(_PATIENCE_S)
        try:
            yield Broker(_LOOPBACK, port)
        finally:
            asyncio.run_coroutine_threadsafe(_stop(server), loop).result(_PATIENCE_S)
    finally:
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()


async def _start(port: int) -> Server:
    server = _Server(
        {
            "listeners": {"default": {"type": "tcp", "bind": f"{_LOOPBACK}:{port}"}},
            "plugins": {
                "amqtt.plugins.authentication.AnonymousAuthPlugin": {"allow_anonymous": True}
            },
        }
    )
    await server.start()
    return server


async def _stop(server: Server) -> None:
    await server.shutdown()
    left = asyncio.all_tasks() - {asyncio.current_task()}
    for task in left:
        task.cancel()
    await asyncio.gather(*left, return_exceptions=True)
