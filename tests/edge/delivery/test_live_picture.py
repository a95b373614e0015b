import threading
import time

from edge.delivery.link import Link
from edge.delivery.live_picture import LivePicture
from tests.helpers.brokers import wait_until


class Camera:
    def __init__(self):
        self.looks = []

    def frame(self):
        self.looks.append((time.monotonic(), threading.current_thread()))
        return {"rows": len(self.looks)}


def test_pictures_are_spaced_out_and_made_off_the_sampling_thread(mosquitto):
    frames = mosquitto.listen("corecast/v1/line-2/frame")
    camera, link = Camera(), Link(mosquitto.broker, "line-2", lambda _line: None)
    assert not link.wants_frame()
    link.open(b"{}", b"{}", {})
    live_picture = LivePicture(camera, link, lambda: {"device": "line-2"})
    live_picture.start()
    try:
        assert frames.next() == {"rows": 1, "device": "line-2", "format": 1}
        wait_until(lambda: len(camera.looks) > 1)
    finally:
        live_picture.stop()
        link.close()
    (first_s, thread), (second_s, _) = camera.looks[:2]
    assert second_s - first_s >= 0.24
    assert thread is not threading.current_thread()
