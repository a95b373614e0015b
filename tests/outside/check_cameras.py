"""Hold the camera drivers against real data: `python -m tests.outside.check_cameras FOLDER`.

The folder has the example from Melexis's mlx90640-library, as melexis_input.csv and
melexis_to_expected.csv, and two Lepton pictures from the tCam project, as
lepton_tcam_agc_off.tjsn and lepton_tcam_agc_on.tjsn.
"""

import base64
import csv
import json
import sys
from pathlib import Path

from hardware.cameras import lepton
from hardware.cameras.mlx90640 import Mlx90640
from hardware.interfaces import SensorError
from hardware.simulated.clock import SimulatedClock
from tests.fakes.mlx90640 import ADDRESS, Mlx90640Chip, mirrored

MOST_ERROR_K = 0.05
LEPTON_SPAN_C = (2.1, 65.5)


def main(folder):
    error_k = _melexis_error_k(folder)
    print(f"MLX90640: at most {error_k:.4f} K from the maker's temperatures")
    pixels_c = lepton.temperatures_c(_lepton_picture(folder / "lepton_tcam_agc_off.tjsn"))
    span_c = round(min(pixels_c), 1), round(max(pixels_c), 1)
    print(f"Lepton: {span_c[0]} to {span_c[1]} °C")
    refusal = _refusal(_lepton_picture(folder / "lepton_tcam_agc_on.tjsn"))
    print(f"Lepton with AGC: {refusal or 'NOT REFUSED'}")
    return int(not (error_k <= MOST_ERROR_K and span_c == LEPTON_SPAN_C and refusal))


def _melexis_error_k(folder):
    """The maker's EEPROM and two subpages go over the wire, through the whole driver."""
    rows = _rows(folder / "melexis_input.csv")
    eeprom, *subpages = ([int(word, 16) for word in rows[n] if word][:832] for n in (1, 3, 5))
    chip = Mlx90640Chip(SimulatedClock(), None)
    chip.eeprom = eeprom
    chip.measure = lambda _, subpage: setattr(chip, "ram", subpages[subpage])
    pixels_c = Mlx90640(chip, ADDRESS, chip.clock, 4, 0).read().pixels_c
    lines = [row for row in _rows(folder / "melexis_to_expected.csv") if row[0].startswith("Line")]
    expected_c = mirrored([float(cell) for line in lines[-24:] for cell in line[1:33]])
    errors_k = [abs(got - wanted) for got, wanted in zip(pixels_c, expected_c, strict=True)]
    return max(errors_k) if all(error_k >= 0 for error_k in errors_k) else float("nan")


def _rows(path):
    return [row for row in csv.reader(path.read_text("utf-8").splitlines()) if row]


def _lepton_picture(path):
    """As a PureThermal board sends it, with the telemetry filling two rows."""
    document = json.loads(path.read_text("utf-8"))
    pixels, telemetry = (base64.b64decode(document[key]) for key in ("radiometric", "telemetry"))
    return pixels + telemetry.ljust(4 * lepton.COLUMNS, b"\0")


def _refusal(picture):
    try:
        lepton.temperatures_c(picture)
    except SensorError as error:
        return str(error)
    return ""


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])) if len(sys.argv) == 2 else __doc__)
