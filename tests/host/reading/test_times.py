from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shared_models.errors import InputError

FORMS = ("%d/%m/%Y %H:%M", "%m/%d/%y %I:%M %p", "%y.%m.%d %H:%M:%S", "%d-%b-%Y %H:%M", "%c")


def table(stamps):
    return "time;top\n" + "".join(f"{stamp};{row}\n" for row, stamp in enumerate(stamps))


def stamps(start, step_s, count, form="%Y-%m-%d %H:%M", zone=UTC):
    moments = (start.replace(tzinfo=UTC) + timedelta(seconds=step_s * row) for row in range(count))
    return [moment.astimezone(zone).strftime(form) for moment in moments]


@given(st.datetimes(datetime(2001, 1, 1), datetime(2040, 1, 1)), st.sampled_from(FORMS))
def test_running_through_midnight_settles_any_order(read, start, form):
    assert read(table(stamps(start, 3600, 60, form))).times_s.tolist() == [*range(0, 216000, 3600)]


def test_days_or_months_need_the_flag(read):
    text = table(["01/02/2025 08:00", "01/02/2025 09:00", "02/02/2025 08:00"])
    with pytest.raises(InputError, match=r"line 4: .* --date-order dmy or --date-order mdy"):
        read(text)
    assert read(text, date_order="dmy").times_s[-1] == 86400
    assert read(text, date_order="mdy").times_s[-1] == 31 * 86400
    assert read(text.replace("time", "time (mm/dd/yyyy)")).times_s[-1] == 31 * 86400


@pytest.mark.parametrize("step_s", [600, 3600, 7200])
@pytest.mark.parametrize(
    ("zone", "eve"),
    [
        ("Europe/Madrid", datetime(2025, 3, 29, 12)),
        ("Europe/Dublin", datetime(2025, 10, 25, 12)),
        ("America/Denver", datetime(2025, 3, 8, 22)),
        ("America/Chicago", datetime(2025, 11, 1, 22)),
    ],
)
def test_daylight_saving(read, zone, eve, step_s):
    written = stamps(eve, step_s, 86400 // step_s, zone=ZoneInfo(zone))
    for log in (read(table(written)), read(table(written), time_zone=zone)):
        assert log.times_s.tolist() == [*range(0, 86400, step_s)]
    assert read(table(written[::-1])).times_s.tolist() == [*range(0, 86400, step_s)]
    assert "daylight saving" in read(table(written)).notes()[0]


def test_a_missing_hour_on_another_night_stays_a_gap(read):
    written = stamps(datetime(2025, 3, 23), 600, 30)
    assert read(table(written[:12] + written[18:])).times_s[-1] == 29 * 600


def test_a_fixed_clock_is_not_changed(read):
    written = stamps(datetime(2025, 3, 30), 600, 30)
    assert read(table(written[:12] + written[18:]), time_zone="UTC").times_s[-1] == 29 * 600
    with pytest.raises(InputError, match="line 14: clocks in Europe/Rome skipped"):
        read(table(written), time_zone="Europe/Rome")


@pytest.mark.parametrize(
    ("start", "end"),
    [("23:00", "1:00 AM"), ("1h", "180min"), ("2025-03-04 23:00", "2025-03-05T01:00")],
)
def test_a_window_counts_from_its_start(read, start, end):
    log = read(table(stamps(datetime(2025, 3, 4, 22), 3600, 6)), start=start, end=end)
    assert (log.times_s.tolist(), log.temperature_c("top").tolist()) == ([0, 3600, 7200], [1, 2, 3])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start": "23:00"}, "several days"),
        ({"start": "9d"}, "no rows between"),
        ({"start": "2h", "end": "1h"}, "no rows between"),
        ({"end": "soon"}, "is not like 90s"),
        ({"time_zone": "../x"}, "is not a zone"),
    ],
)
def test_a_flag_that_does_not_fit_is_refused(read, options, message):
    with pytest.raises(InputError, match=message):
        read(table(stamps(datetime(2025, 3, 4, 22), 3600, 30)), **options)
