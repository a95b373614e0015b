from host.broker import embedded_broker
from host.fleet.connection import connect


def test_a_new_client_gets_no_retained_message_that_it_did_not_ask_for():
    with embedded_broker() as broker, connect(broker) as first, first.listening("theirs"):
        first.publish("theirs", b"private", retain=True)
        first.publish("mine", b"wanted", retain=True)
        with connect(broker) as second:
            second._topics = ("#",)  # Its own filter would hide a stray message.
            assert list(second.deliveries(0.3)) == []
            assert second.read_retained("mine") == [("mine", b"wanted")]
