from datetime import timedelta
from random import Random

from host.records.latest import latest_results
from host.records.rows import utc_text
from tests.helpers.payloads import NOON, arrive, result

NEW_CARD = "77aa77aa77aa77aa"


def test_the_latest_is_by_sequence_whatever_the_clock_and_the_order_of_arrival(store):
    chance, arrived = Random(4), []
    for number in chance.sample(range(1, 13), 12):
        time = utc_text(NOON + timedelta(hours=chance.randint(-9, 9)))
        arrive(store, [result(number, time=time)])
        arrived.append(number)
        assert latest_results(store, "line-2")[0].sequence == max(arrived)
    arrive(store, [result(1, stream=NEW_CARD, id=f"{NEW_CARD}-1")])
    assert [each.sequence for each in latest_results(store, "line-2", 3)] == [1, 12, 11]


def test_a_card_restored_from_a_copy_leaves_no_old_pass_on_top(store):
    arrive(store, [result(number) for number in (1, 2, 3)])
    arrive(store, [result(2, verdict="fail")])
    assert latest_results(store, "line-2")[0].verdict == "fail"
