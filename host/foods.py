"""Where the host's commands find and keep the user's own foods and organisms."""

import argparse
import json
import os
import tomllib
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from edge.files import read_text, read_toml, write_text
from host.calibration.sets import save_set
from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError, quoted
from shared_models.fields import Section, Settings
from shared_models.foods import Food, read_foods
from shared_models.foods.catalogue import plain_name
from shared_models.foods.sets import METHOD
from shared_models.growth import Organism
from shared_models.growth.own import read_organisms

_Entry = TypeVar("_Entry")
_FILE_FIELDS = (
    Section("foods", "a [foods.NAME] table for each food", {}),
    Section("organisms", "an [organisms.NAME] table for each organism", {}),
)


def add_foods_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--foods",
        type=Path,
        metavar="FILE",
        help="a TOML file of your own foods and organisms (default ~/.config/corecast/foods.toml)",
    )


def own_foods(args: argparse.Namespace) -> dict[str, Food]:
    """The foods in `--foods FILE`, else those in the user's configuration folder, if any."""
    return _own(args, "foods", read_foods)


def own_organisms(args: argparse.Namespace) -> dict[str, Organism]:
    """The organisms in that same file."""
    return _own(args, "organisms", read_organisms)


def save_food(args: argparse.Namespace, name: str, table: Mapping[str, float]) -> tuple[Path, Path]:
    """Add a food to the end of the user's file, and write its set for `push` beside that."""
    path, name = Path(os.path.realpath(args.foods or _usual_path())), plain_name(name)
    if not name.replace("-", "").isalnum():
        raise InputError(f"{quoted(name)} is not letters, digits and -; write it like fish-cake")
    read_foods({name: dict(table)})
    exists = os.path.lexists(path)
    if exists and name in own_foods(args):
        raise InputError(f"{path} already has {name}; choose another name, or delete it there")
    lines = [f"[foods.{json.dumps(name, ensure_ascii=False)}]  # From corecast probe."]
    lines += [f"{key} = {value}" for key, value in table.items()]
    text = (read_text(path).rstrip() + "\n\n" if exists else "") + "\n".join(lines) + "\n"
    try:
        tomllib.loads(text)
        path.parent.mkdir(parents=True, exist_ok=True)
    except tomllib.TOMLDecodeError:
        raise InputError(f"cannot add to {path}; head each food there with [foods.NAME]") from None
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    set_path = path.with_name(f"{name}.food.json")
    save_set(set_path, CoefficientSet(METHOD, 1, {"name": name, "food": dict(table)}))
    write_text(path, text)
    return path, set_path


def _own(
    args: argparse.Namespace, table: str, read: Callable[[Any], dict[str, _Entry]]
) -> dict[str, _Entry]:
    path = args.foods or _usual_path()
    if args.foods is None and not os.path.lexists(path):
        return {}
    document = read_toml(path)
    try:
        return read(Settings(document, _FILE_FIELDS)[table])
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _usual_path() -> Path:
    folder = os.environ.get("XDG_CONFIG_HOME", "")
    if not os.path.isabs(folder):  # The XDG specification says to ignore a relative one.
        folder = os.path.expanduser("~/.config")
    return Path(folder, "corecast", "foods.toml")
