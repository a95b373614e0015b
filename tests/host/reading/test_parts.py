"""Times in several columns, or without colons, give the clean file's seconds."""

from datetime import datetime, timedelta

import pytest

from shared_models.errors import InputError

START = datetime(2025, 3, 31, 22)
STEADY_S = [900 * row for row in range(30)]
GAPPED_S = [seconds + 86400 * (row > 20) for row, seconds in enumerate(STEADY_S)]
YEARLESS = [("Day", "%a"), ("Day", "%d"), ("Date", "%d-%b"), ("Dia", "%d/%m"), ("Weekday", "%A")]


def table(headings, form, times_s):
    rows = (f"{START + timedelta(seconds=seconds):{form}};4.5\n" for seconds in times_s)
    return f"{headings};Temp\n" + "".join(rows)


@pytest.mark.parametrize(
    ("headings", "form"),
    [
        ("Year;Month;Day;Time", "%Y;%m;%d;%H:%M:%S"),
        ("Year;Month;Day;Time", "%y;%b;%d;%H%M"),
        ("Year;Month;Day;Hour;Minute;Second", "%Y;%m;%d;%H;%M;%S"),
        ("Year;Month;Day;Hour;Minute", "%Y.0;%m.0;%d.0;%H.0;%M.0"),
        ("YY;MM;DD;hh;mm", "%y;%m;%d;%H;%M"),
        ("Tag;Monat;Jahr;Uhrzeit", "%d;%m;%Y;%H:%M"),
        ("Year;DOY;Time", "%Y;%j;%H:%M"),
        ("Date;Hour;Min", "%Y-%m-%d;%H;%M"),
        ("Date;Time;AM/PM", "%m/%d/%Y;%I:%M:%S;%p"),
        ("Log date;Time", "%Y%m%d;%H%M%S"),
        ("Date;Time", "%d.%m.%y;%H.%M.%S"),
        ("Date;Time", "%d.%m.%Y;%H.%M"),
        ("Date;Heure", "%d/%m/%Y;%Hh%M"),
        ("Time", "%Y%m%dT%H%M%S"),
        ("Time", "%Y%m%dT%H%M%S+0100"),
        ("Time", "%Y%m%d_%H%M"),
        ("Time", "%Y%m%d%H%M%S"),
        ("Time", "%d.%m.%Y %H.%M.%S"),
        ("Time", "%Y-%m-%d_%H-%M-%S"),
    ],
)
@pytest.mark.parametrize("title", ["", "Cold room;;;;;;\n", "Logger;North;;;;;\n"])
def test_a_gap_of_a_day_is_seen(read, headings, form, title):
    log = read(title + table(headings, form, GAPPED_S))
    assert log.times_s.tolist() == GAPPED_S
    assert log.temperature_c("top", sole=True).tolist() == [4.5] * 30
    assert sorted(log.time_columns) == [*range(headings.count(";") + 1)]


@pytest.mark.parametrize(("headings", "form"), [("Time", "%H.%M.%S"), ("Hour;Minute", "%H;%M")])
def test_a_clock_alone_runs_through_midnight(read, headings, form):
    assert read(table(headings, form, STEADY_S)).times_s.tolist() == STEADY_S


@pytest.mark.parametrize(("heading", "form"), YEARLESS)
@pytest.mark.parametrize("gap_after", [7, 20])  # At midnight, and within a day.
def test_days_without_a_year_check_the_clock(read, heading, form, gap_after):
    headings, form = f"{heading};Time", f"{form};%H:%M:%S"
    assert read(table(headings, form, STEADY_S)).times_s.tolist() == STEADY_S
    gapped_s = [seconds + 86400 * (row > gap_after) for row, seconds in enumerate(STEADY_S)]
    with pytest.raises(InputError, match=f"line {gap_after + 3}: the day goes from"):
        read(table(headings, form, gapped_s))


@pytest.mark.parametrize(
    ("text", "times_s"),
    [
        (
            "Date;Time;T\n" + "".join(f"2025-03-04;{t};4\n" for t in (150, 200, 250)),
            [150, 200, 250],
        ),
        ("Time;T\n30.03.25;4\n31.03.25;4\n01.04.25;4\n", [0, 86400, 172800]),
        ("Date;Hour;Min;Max\n2025-03-04;10;3;5\n2025-03-04;11;4;6\n", [0, 3600]),
        ("Hour;Minute;T\n0;0;4\n1;60;4\n", [0, 3600]),
        ("Day;T\n1;4\n3;4\n", [86400, 259200]),
    ],
)
def test_what_only_looks_like_a_clock_is_left_alone(read, text, times_s):
    assert read(text).times_s.tolist() == times_s


def test_a_row_of_totals_is_skipped(read):
    text = table("Year;Month;Day;Hour;Minute", "%Y;%m;%d;%H;%M", GAPPED_S)
    assert read(text + "Total;9;13;30;45;135\n").times_s.tolist() == GAPPED_S


@pytest.mark.parametrize(
    "row", ["2025;2;30;10;0", "2025;2;;10;0", "2025;2;28;10;", "2025;2;28;;5", "2025;2;28;10;75"]
)
def test_a_missing_or_impossible_part_is_refused(read, row):
    with pytest.raises(InputError, match="line 3"):
        read(f"Year;Month;Day;Hour;Minute;T\n2025;2;27;10;0;4\n{row};4\n")
