import csv
import time
import tracemalloc
from datetime import datetime

import openpyxl
import pytest

from host.records import sheets
from host.records.store import Store
from tests.helpers.payloads import STREAM, arrive, result, taught_result

HOSTILE = ["=1+1", "+1", "-1+1", "@A1", " =1", "a;=1+1", "{=1}", "<r><t>x</t></r>", "007", "Bœuf"]


@pytest.fixture
def store(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("CORECAST_DATABASE", str(tmp_path / "db"))
        patch.setenv("TZ", "JST-9")
        time.tzset()
        with Store(tmp_path / "db") as store:
            yield store
    time.tzset()


@pytest.fixture
def exported(corecast, store, tmp_path):
    def export(*flags):
        corecast("export", "--out", tmp_path / "out.csv", "--json", *flags).json()
        with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    return export


def test_the_judged_figure_of_a_taught_product_follows_the_usual_columns(exported, store):
    arrive(store, [result(1), taught_result(2)])
    described, (_, taught) = exported("--product", "sausage")[0], exported()
    after = list(described).index("reasons") + 1
    assert list(taught)[:after] == list(described)[:after]
    assert list(taught.values())[after : after + 3] == ["77.0", "2.0", "50.0"]
    assert "reached_c" not in described


def test_text_stays_text_in_csv(exported, store):
    arrive(store, [result(n, lot=lot, core_c=-18.5) for n, lot in enumerate(HOSTILE, 1)])
    arrive(store, [result(20, **{"=key": 1})])
    rows = exported()
    guarded = ["'=1+1", "'+1", "'-1+1", "'@A1", "' =1", "a;'=1+1"]
    assert [row["lot"] for row in rows] == [*guarded, *HOSTILE[6:], "A17"]
    assert (rows[0]["core_c"], rows[-1]["'=key"]) == ("-18.5", "1")
    assert len(exported("--lot", "=1+1")) == 1


def test_text_stays_text_in_xlsx_over_several_sheets(corecast, store, tmp_path, monkeypatch):
    monkeypatch.setattr(sheets, "SHEET_ROWS", 4)
    arrive(store, [result(n, lot=lot) for n, lot in enumerate(HOSTILE, 1)])
    assert "Wrote 10 rows" in corecast("export", "--out", tmp_path / "out.XLSX").out
    rows = [
        dict(zip((cell.value for cell in sheet[1]), row, strict=True))
        for sheet in openpyxl.load_workbook(tmp_path / "out.XLSX")
        for row in sheet.iter_rows(min_row=2)
    ]
    assert [(row["lot"].value, row["lot"].data_type) for row in rows] == [(x, "s") for x in HOSTILE]
    assert rows[0]["core_c"].value == 74.0
    assert rows[0]["local_time"].value == datetime(2026, 3, 10, 21, 0, 1)


@pytest.mark.parametrize(
    ("flags", "sequences"),
    [
        ("--from 2026-03 --to 2026-03", "23"),
        ("--from 2026-03-31 --to 2026-03-31", "3"),
        ("--to 2026-03-01T00:00", "1"),
        ("--from 2026-03-31T15:00Z", "4"),
        ("--device line-3", ""),
    ],
)
def test_periods_are_local_and_include_their_last_day(exported, store, flags, sequences):
    edges = ["02-28T23:59:59", "03-01T00:00:00", "03-31T23:59:59", "04-01T00:00:00"]
    arrive(store, [result(n, time=f"2026-{edge}+09:00") for n, edge in enumerate(edges, 1)])
    assert "".join(row["sequence"] for row in exported(*flags.split())) == sequences


def test_every_instruments_keys_get_a_column_within_a_bound(exported, store):
    many = {f"key{number}": number for number in range(300)}
    arrive(store, [result(1), result(2, log_growth=0.4), result(3, **many)])
    rows = exported()
    assert [row["log_growth"] for row in rows] == ["", "0.4", ""]
    assert len(rows[2]) == 201
    assert '"key299": 299' in rows[2]["other_keys"]


def test_verifications_and_malformed_messages(corecast, exported, store):
    arrive(store, [result(1), result(2, lot="\0")])
    corecast("verify", f"{STREAM}-1", "--probe", "73.5")
    assert [row["error_k"] for row in exported("--kind", "verification", "--lot", "A17")] == ["0.5"]
    assert exported("--kind", "verification", "--to", "2020-01") == []
    assert "NUL" in exported("--kind", "malformed")[0]["reason"]


def test_memory_does_not_grow_with_the_rows(corecast, store, tmp_path, monkeypatch):
    monkeypatch.setattr(Store.records, "__defaults__", (10, None, False))
    arrive(store, [result(n, reasons=f"{n:<20000}") for n in range(1, 151)])  # 3 MB.
    for name in ("out.csv", "out.xlsx"):
        corecast("export", "--out", tmp_path / name, "--lot", "none")  # Imports and caches.
        tracemalloc.start()
        outcome = corecast("export", "--out", tmp_path / name, "--json")
        peak_bytes = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert outcome.json()["rows"] == 150
        assert peak_bytes < 2_000_000


@pytest.mark.parametrize(
    ("flags", "why"),
    [
        ("--out a.pdf", ".csv or .xlsx"),
        ("--out nowhere/a.csv", "cannot write"),
        ("--out a.csv --from 01/02/2026", "year first"),
        ("--out a.csv --to 9999-12", "year first"),
        ("--out a.csv --from 2026-02-30", "year first"),
        ("--out a.csv --from 2026-04 --to 2026-03", "swap"),
    ],
)
def test_refusals(corecast, store, tmp_path, monkeypatch, flags, why):
    monkeypatch.chdir(tmp_path)
    assert why in corecast("export", *flags.split()).refusal()
