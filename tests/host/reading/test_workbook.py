import zipfile
from datetime import datetime, time, timedelta

import pytest
import xlsxwriter

from host.reading import Options, read_log, workbook
from shared_models.errors import InputError

TIMES = {
    "0": [0, 30, 60],
    "yyyy-mm-dd hh:mm": [datetime(2025, 3, 4, 23, 59, 30) + timedelta(0, s) for s in (0, 30, 60)],
    "hh:mm:ss": [time(8), time(8, 0, 30), time(8, 1)],
    "[h]:mm:ss": [timedelta(1, s) for s in (0, 30, 60)],
}


def write(path, form="0", sheets=("Data",), stray=None):
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet("Summary").write_row("A1", ["Start time", "08:00"])
        for name in sheets:
            sheet = book.add_worksheet(name)
            sheet.write_row("B3", ["Time", "Top (°F)"])
            sheet.write_column("B4", TIMES[form], book.add_format({"num_format": form}))
            sheet.write_column("C4", [41, None, 52.25])
            sheet.write_formula("C5", "=1/0", None, "#DIV/0!")
            if stray:
                sheet.write(stray, 1)
    return path


@pytest.mark.parametrize("form", TIMES)
def test_a_workbook_reads_like_text(tmp_path, form):
    log = read_log(write(tmp_path / "log.xlsx", form))
    assert log.times_s.tolist() == [0, 30, 60]
    assert log.sound(log.temperature_c("top"))[1] == pytest.approx([5, 11.25])
    assert "on line 5" in log.notes()[0]


def test_two_sheets_of_readings_need_the_flag(tmp_path):
    path = write(tmp_path / "log.xlsx", sheets=("Monday", "Tuesday"))
    with pytest.raises(InputError, match="'Monday', 'Tuesday'; choose one with --sheet"):
        read_log(path)
    for sheet in ("tuesday", "3"):
        assert read_log(path, Options(sheet=sheet)).table.form == "xlsx, sheet Tuesday"


def test_a_far_cell_is_refused_before_room_is_made_for_it(tmp_path):
    with pytest.raises(InputError, match="more than the limit"):
        read_log(write(tmp_path / "log.xlsx", stray="Z1000000"))


def test_a_workbook_that_unpacks_too_far_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_UNPACKED_BYTES", 1_000_000)
    path = write(tmp_path / "log.xlsx")
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/padding.xml", " " * 1_000_000)
    with pytest.raises(InputError, match="more than the limit of 1 MB"):
        read_log(path)


def test_a_damaged_workbook_is_refused(tmp_path):
    path = write(tmp_path / "log.xlsx")
    path.write_bytes(path.read_bytes()[:2000])
    with pytest.raises(InputError, match="not a whole xlsx"):
        read_log(path)
