from datetime import UTC, datetime, timedelta

from host.instruments.cooling.lessons.stored import belonging_together, stored_lessons
from tests.helpers.payloads import NOON, arrive, result, status

COURSE = "devices/line-2/teaching"


def reading(number, request, piece, probe_c=75.0, **changes):
    told = {"request": request, "piece": piece, "probe_c": probe_c, "probe_delay_s": 50.0}
    return result(number, **(told | {"csv": "x\n1\n", "product": "patty"} | changes))


def test_stored_readings_make_lessons_and_only_like_ones_are_fitted(site):
    told = status(9, instrument="station", product="patty", revisions="patty=0")
    arrive(site.store, [told, status(1, "lab", instrument="prober", product="gel")], "status")
    readings = [
        reading(1, "old", 1, probe_delay_s=60.0),
        reading(2, "first", 1, 57.0),
        reading(3, "first", 2),
        reading(4, "first", 1, 75.5),
        reading(5, "other", 3, product="fillet"),
        reading(6, "probed run", None),
        reading(7, "restarted", 1),
    ]
    arrive(site.store, readings, "recording", datetime.now(UTC))
    lessons = site.api.get(COURSE).json()["lessons"]
    assert [
        (each["id"], each["usual"], [told["probe_c"] for told in each["readings"]])
        for each in lessons
    ] == [("restarted", True, [75]), ("first", True, [75.5, 75]), ("old", False, [75])]

    stored = stored_lessons(site.store, "line-2", "patty")
    for pushed_s, ids in ((5, ["restarted"]), (8, ["first", "restarted"])):
        together = belonging_together(stored, [NOON + timedelta(seconds=pushed_s)])
        assert [each.id for each in together] == ids

    for ids, why in (([], "no readings"), (["other"], "no lesson"), (["old", "first"], "delays")):
        assert why in site.api.post(f"{COURSE}/fits", json={"lessons": ids}).json()["detail"]
    assert site.api.get(f"{COURSE}/widths", params={"lesson": "first"}).json() == []
    assert "not a conveyor station" in site.api.get("devices/lab/teaching").json()["detail"]
    slips = [{"piece": 1, "probe_c": probe_c} for probe_c in (167, 23, True)]
    assert [site.api.post(f"{COURSE}/readings", json=each).status_code for each in slips] == [
        400,
        409,
        400,
    ]
