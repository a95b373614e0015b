import pytest


@pytest.fixture
def calibrate(corecast, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda flags: corecast("calibrate", "sensor", *flags.split(), "--out", "top.json")


@pytest.mark.parametrize(
    ("flags", "offset_k", "gain"),
    [
        ("--ice 0.4", -0.4, 1),
        ("--ice 32.9F --point 4.3=4", -0.4, 1),
        ("--ice 1 --point 51=49", -0.98, 0.98),
        ("--point -19=-20 --point 1=0.3 --point 21=20", -0.9, 1),
    ],
)
def test_the_line_through_the_points(calibrate, flags, offset_k, gain):
    values = calibrate(f"{flags} --json").json()["values"]
    assert values == pytest.approx({"offset_k": offset_k, "gain": gain})


def test_a_record_counts_from_where_it_has_settled(calibrate, tmp_path):
    rows = "".join(f"{at},{0.5 + 20 * 0.5**at:.3f}\n" for at in range(40))
    (tmp_path / "ice.csv").write_text("time_s,probe_c\n" + rows)
    assert "Offset -0.500 K" in calibrate("--ice ice.csv").out
    assert calibrate("--ice ice.csv --json").json()["revision"] == 2


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        ("", "give 1 to 50 readings"),
        ("--ice 32", "readings look like °F"),
        ("--ice 0,4", "has a comma"),
        ("--point 60", "is not READING=TRUE"),
        ("--ice 0 --point 0=60", "too much for a sound sensor"),
        ("--ice 0 --point -20=20", "polarity"),
        ("--ice 0 --point 30=32 --point 60=60", "disagree by 1.33 K"),
        ("--ice missing.csv", "cannot read missing.csv"),
        ("--ice two.csv", "--sensor top"),
        ("--ice two.csv --sensor top", "ends unsteady"),
        ("--ice two.csv --sensor air", "no column called air"),
    ],
)
def test_refusals(calibrate, tmp_path, flags, complaint):
    rows = "".join(f"{at},{5 - at / 10},0.1\n" for at in range(40))
    (tmp_path / "two.csv").write_text("time_s,top_c,bottom_c\n" + rows)
    assert complaint in calibrate(flags).refusal()
    assert not (tmp_path / "top.json").exists()
