"""`corecast flat-field`: each pixel's offset, and the dead ones, from a uniform surface."""

import argparse
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from edge.console import ANSWERED, add_output_flags, answer
from edge.cooling.correcting.flat_field import MAX_OFFSET_K, FlatField, write_flat_field
from edge.cooling.correcting.pictures import MOST_DEAD, READABLE_C
from host.instruments.cooling.frames import FrameFile
from host.instruments.cooling.plots.belt import draw_flat_field
from host.plots import Plot, add_plot_flag
from host.progress import progress
from shared_models.errors import InputError

EXAMPLE = "corecast flat-field plate.npy --out flat-field.json"

_FEWEST_FRAMES = 16
_READ_SHARE = 0.9
_NOISIEST = 8.0  # Times the usual noise. An MLX90640's good corners reach 4.
_MOST_NOISE_K = 2.5


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "frames", type=Path, metavar="FRAMES.npy", help="frames of a surface at one temperature"
    )
    parser.add_argument("--out", type=Path, required=True, metavar="FILE", help="the file to write")
    add_plot_flag(parser, "the offsets")
    add_output_flags(parser, judges=False)


def run(args: argparse.Namespace) -> int:
    plot = Plot(args)
    recording = FrameFile(args.frames)
    if args.out.exists() and args.out.samefile(args.frames):
        raise InputError(f"--out {args.out} is the recording itself; choose another name")
    if recording.count < _FEWEST_FRAMES:
        raise InputError(
            f"{args.frames} holds {recording.count} frames; record at least {_FEWEST_FRAMES}"
        )
    offsets_k, dead = _offsets_k(recording)
    if dead.mean() > MOST_DEAD:
        raise InputError(
            f"{dead.mean():.0%} of the pixels in {args.frames} are dead, unsteady or over "
            f"{MAX_OFFSET_K:g} K from the rest; fill the view with a still, uniform surface"
        )
    dead_pixels = np.flatnonzero(dead).tolist()
    rows, columns = recording.rows, recording.columns
    write_flat_field(args.out, FlatField(rows, columns, offsets_k.round(3).tolist(), dead_pixels))
    spread_k = float(offsets_k[~dead].std())
    by_column_k = offsets_k.reshape(rows, columns).mean(axis=0)
    tilt_k = float(np.polyfit(np.linspace(0, 1, columns), by_column_k, 1)[0])
    plot.draw(draw_flat_field, args.frames.name, offsets_k.reshape(rows, columns), dead_pixels)
    answer(
        args,
        {"spread_k": round(spread_k, 3), "tilt_k": round(tilt_k, 3), "dead_pixels": dead_pixels},
        [
            f"Offsets spread by {spread_k:.2f} K, and tilt by {tilt_k:+.2f} K along the belt.",
            f"Dead pixels: {len(dead_pixels)}. Wrote {args.out}.",
        ],
    )
    return ANSWERED


def _offsets_k(recording: FrameFile) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    """Each pixel's mean distance from its frame's median, so that slow drift cancels."""
    size = recording.rows * recording.columns
    reads, sums_k, squares = np.zeros(size), np.zeros(size), np.zeros(size)
    lowest_c, highest_c = np.full(size, np.inf), np.full(size, -np.inf)
    for pixels_c in progress(recording, "Averaging frames", recording.count):
        read = (pixels_c > READABLE_C[0]) & (pixels_c < READABLE_C[1])
        if read.any():
            apart_k = np.where(read, pixels_c - np.median(pixels_c[read]), 0.0)
            reads, sums_k, squares = reads + read, sums_k + apart_k, squares + apart_k**2
            lowest_c, highest_c = np.fmin(lowest_c, pixels_c), np.fmax(highest_c, pixels_c)
    offsets_k = sums_k / np.maximum(reads, 1)
    noise_k = np.sqrt(np.maximum(squares / np.maximum(reads, 1) - offsets_k**2, 0.0))
    steady = lowest_c == highest_c
    dead = (
        (reads < _READ_SHARE * recording.count)
        | (np.abs(offsets_k) > MAX_OFFSET_K)
        | (noise_k > min(_NOISIEST * max(float(np.median(noise_k)), 0.01), _MOST_NOISE_K))
        | (steady & (steady.mean() < 0.5))
    )
    return np.where(dead, 0.0, offsets_k), dead
