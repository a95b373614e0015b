import pytest
from hypothesis import given
from hypothesis import strategies as st

from host.reading import table
from shared_models.errors import InputError
from shared_models.units import Dimension

CLEAN = "time_s,surface_c\n0,80.00\n30,75.00\n60,72.50\n"


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.rstrip(),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "   "),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.upper(),
        "# " + CLEAN,
        CLEAN.replace("_c\n", "_c\n,-\n"),
        "sep=,\nLine 3, night shift\nStart time,08:00\n\n" + CLEAN + ",\nAverage,75.8\n",
        "# time, then surface\n" + CLEAN.replace("30,", "# door opened, 2 s\n\n30,"),
        'Time (min),"Surface\n(°F)"\n0,176\n.5,167\n1,"162.5"\n',
        "Time;Surface Temp\nms;K\n0;353,15\n30.000;348,15\n60.000;345,65\n",
        't,T\n0,"80,0"\n30,"75,0"\n60,"72,5"\n',
        "#,Note,Seconds,Ch 1 (type K)\n1,start,0,80\n2,,30,75\n3,,60,72.5\n",
        "Time,Unit,Value\n0,F,176\n30,F,167\n60,F,162.5\n",
        "elapsedMillis,surfaceTempF\n0,176\n3e4,167\n6e4,162.5\n",
        *(
            f"Time in s,{heading}\n0,176\n30,167\n60,162.5\n"
            for heading in ("TEMPF", "temp_f_avg", "Probe C (°F)", "Surface in deg F", "IR ℉")
        ),
        "Time,Surface\n23:59:30,80\n00:00:00,75\n00:00:30,72.5\n",
        "Time,Surface\n11:59:30 AM,80\n12:00:00 PM,75\n12:00:30 PM,72.5\n",
        "Time (mm:ss),Surface\n00:00,80\n00:30,75\n01:00,72.5\n",
        "Date,Time,Surface\n2025-12-31,23:59:30,80\n2026-01-01,0:00:00,75\n2026-01-01,0:00:30,72.5\n",
        "Timestamp,Surface\n2025-03-30T01:59:30+01:00,80\n2025-03-30T03:00:00+02:00,75\n"
        "2025-03-30 01:00:30Z,72.5\n",
        "time_s,surface_c\n60,72.5\n30,75\n0,80\n",
        "time,surface\n1735689600000,80\n1735689630000,75\n1735689660000,72.5\n",
        "Date,surface\n45730.5,80\n45730.50034722,75\n45730.50069444,72.5\n",
        "Unit: °F\ntime,surface\n0,176\n30,167\n60,162.5\n",
        "Time,Temperature,Humidity\n,Surface,Room\n0,80,1\n30,75,1\n60,72.5,1\n",
        "2025/03/04 10:00:00,80\n2025/03/04 10:00:30,75\n2025/03/04 10:01:00,72.5\n",
        "Date,Time,Door temp\n20250304,23:59:30,80\n20250305,0:00:00,75\n20250305,0:00:30,72.5\n",
        "```csv\n" + CLEAN + "```\n",
        CLEAN.replace("30,", "logger restarted\n30,75.00\n30,"),
        CLEAN + "\0\0\0",
        "Time,Elapsed [s],Surface\n08:00,0,80\n08:00,30,75\n08:01,60,72.5\n",
    ],
)
def test_every_spelling_gives_the_same_curve(read, text):
    log = read(text)
    assert log.times_s == pytest.approx([0, 30, 60])
    assert log.temperature_c("surface", sole=True) == pytest.approx([80, 75, 72.5])


@pytest.mark.parametrize(
    "encoding",
    ["utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252", "cp437", "mac_roman", "sjis"],
)
def test_encodings(read, encoding):
    assert read("Time,Core °F\n0,212\n", encoding).temperature_c("core") == pytest.approx([100])


@pytest.mark.parametrize(
    ("headings", "encoding"), [("Время;Температура, °С", "cp1251"), ("时间;温度℃", "gbk")]
)
def test_other_alphabets(read, headings, encoding):
    assert ";".join(read(f"{headings}\n0;4,5\n", encoding).names()) == headings


def test_columns_are_found_by_name(read):
    log = read("time_s,core_limit_c,Core Temp [K],thermopile_mv,r0_z40_c\n5,71,343.15,-2,4\n")
    assert (log.has("core"), log.has("surface"), log.has("r0_z40")) == (True, False, True)
    assert log.times_s.tolist() == [5]
    assert log.temperature_c("core") == pytest.approx([70])
    assert log.column("thermopile", Dimension("V", "2mV", {"mv": 1e-3})).tolist() == [-0.002]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" \n", "is empty"),
        ("time_s,surface_c\n", "no readings"),
        ("0,80\n1,79\n", "no row of headings"),
        (CLEAN.replace("0,80", "zero,80"), "line 2: 'zero' under 'time_s' is not a number"),
        *(
            (CLEAN.replace("75.00", cell), f"line 3: '{cell}' under 'surface_c'")
            for cell in ("7_5", "about 75", "75-")
        ),
        (CLEAN.replace("30,", "#N/A,"), "line 3: '#N/A'"),
        (CLEAN.replace("75.00", "75 F"), "both 'c' and 'f'"),
        (CLEAN + "time_s,surface_f\n90,160\n", "line 5: a second table"),
        ("time,top_f\n0,160\n" + CLEAN.replace("surface", "top"), "line 3: a second table"),
        ("time,surface\n0,80 °C\n1,176 °F\n", "line 3: .* changes the unit"),
        ("time,surface\n0,5\n0.1666667,6\n", "line 3: .* --time-unit"),
        (CLEAN.replace("30,", "0,"), "line 3: time repeats"),
        (CLEAN.replace("60,", "20,"), "line 4: time runs backward"),
        (CLEAN.replace(".", ","), "line 2: there are more values than headings"),
        (CLEAN + '90,"71', "line 5: a quotation mark"),
        ("surface,time\n80,2025-01-01 08:00:30\n79,2025-01-01 08:01", "line 3: .* cut short"),
        ("time\tsurface\n0\t80,125\n", "line 2: .* thousands comma"),
        ("time;surface\n0;80,5\n1;80.4\n", "line 3: '80.4'"),
        ("time,surface\n01:00,80\n", "hours or minutes"),
        ("time,surface\n14:00:00,80\n09:00:00,79\n10:00:00,7\n", "line 3: time runs backward"),
        ("time,surface\n31/02/2025 08:00,80\n", "line 2: .* not a date and time like"),
        ("time,surface\n2025-01-01 08:00,80\n2025-01-01 09:00Z,79\n", "line 3: .* zone"),
        ("Timestamp,surface\n45730.5868,80\n45730.5872,79\n", "line 2: .* count of days"),
        ("Time,surface\n0.5868,80\n0.5872,79\n", "line 2: .* count of days"),
        ("time (weeks),surface\n0,80\n", "'weeks' is not a unit"),
        ("time,surface_mv\n0,80\n", "'mv' is not a unit"),
        ("time,surface_c\ns,°F\n0,80\n", "both 'c' and 'f'"),
        ("Readings in °F\ntime,surface\n0,80\n", "has no unit"),
        ("time,surface,unit\n0,80,C\n1,176,F\n", "line 3: .* changes the unit"),
        ("time_s,time_min,surface\n0,0,80\n9,9,79\n", "could be the time; .* --column time="),
        ("time,surface 1,surface 2\n0,80,81\n", "could be the surface"),
        ("time,a,b\n0,80,81\n", "no column called surface"),
    ],
)
def test_refusals_name_the_place(read, text, message):
    with pytest.raises(InputError, match=rf"curve\.csv.*{message}"):
        read(text).temperature_c("surface", sole=True)


@pytest.mark.parametrize("text", [CLEAN, "time,surface\n0,80\n30,75\n60,72\n"])
def test_a_cut_last_line_never_becomes_a_reading(read, text):
    for length in range(text.index("\n60") + 2, len(text) - 1):
        try:
            log = read(text[:length])
            told = (log.sound(log.temperature_c("surface"))[1].tolist(), log.dropped())
        except InputError as refusal:
            told = "line 4" in str(refusal)
        assert told in (True, ([80, 75], 1))


def test_too_many_lines_are_refused(read):
    with pytest.raises(InputError, match="limit of 2000000 lines"):
        read(CLEAN + "\n" * table.MAX_LINES)


@given(st.integers(0, len(CLEAN)), st.text('019,;.:-e"#\n\t −', max_size=6))
def test_damage_is_refused_or_leaves_a_sound_log(read, place, damage):
    try:
        log = read(CLEAN[:place] + damage + CLEAN[place:])
        surface_c = log.temperature_c("surface", sole=True)
    except InputError:
        return
    assert sorted(set(log.times_s)) == list(log.times_s)
    assert len(surface_c) == len(log.times_s)
