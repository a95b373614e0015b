"""docs/validation.md, from the studies' descriptions and their tallies."""

import textwrap

from tests.validation.study import BEYOND, EDGE, EXTREME, TOGETHER
from tests.validation.tally import WRONG_HALF_WIDTHS

# A row is marked if its coverage, or its share of cases with a figure, is under these.
_LEAST_COVERAGE, _LEAST_FIGURES = 0.9, 0.5
_GROUPS = {
    TOGETHER: "Within the tolerances",
    EDGE: "One at its tolerance",
    BEYOND: "Beyond the tolerances",
    EXTREME: "Other conditions",
}

_OPENING = """# Validation

**All of this is simulation.** No real oven, freezer, sensor or food was measured. The truth comes
from finite-volume solutions that share no code with the estimators, but they do share assumptions:
one even material of a simple shape. A plant must [validate its own installation](#in-a-plant).

`make validate` writes this page from seeded cases; `make validate ARGS=cooling` redoes one method.
The code is in `tests/validation`.
A taught station's figures are in [Teaching](teaching.md#accuracy)."""

_READING = f"""## Reading the tables

| Rows | What the truth does |
|---|---|
| {_GROUPS[TOGETHER]} | Every setting is wrong at once, by a normal error with its stated 95 % half-width. The tails are not cut off |
| {_GROUPS[EDGE]} | That setting is wrong by its whole half-width, either way. The others are right |
| {_GROUPS[BEYOND]} | That setting is wrong as the row says, and the others as in the first row |
| {_GROUPS[EXTREME]} | The work is harder or easier, and the settings are wrong only as in the first row |

| Column | Meaning |
|---|---|
| Cases | In brackets, the solved bodies, if fewer. Cases on one body differ in noise and settings only, so they are not independent |
| Error | Root mean square of estimate less truth |
| ± | The median 95 % half-width |
| Covered | The share of figures whose interval holds the truth. Under {_LEAST_COVERAGE:.0%} it is bold |
| No figure | Cases in which a figure was withheld |
| Unsafe passes | Passes, of the cases that are truly on the wrong side of the limit; in brackets, how far the worst was. Any is bold |
| Safe, not passed | The shares of the truly safe cases that were uncertain, and that failed |
| Confidently wrong | Passes with a figure that misses by over {WRONG_HALF_WIDTHS} half-widths. Any is bold |

Every case is close to the limit, where verdicts are hardest, so the shares are not those of a
day's production. A 95 % interval lets up to 2.5 % of the items that are just short of the limit
pass; a plant that needs fewer must set its limit with a margin."""  # noqa: E501

_PLANT = """## In a plant

1. Calibrate on the line itself, with its own product, air and sensors, as the instrument's page says.
2. Take fresh items that the calibration has not seen: the largest and smallest, every lane, the start
   and end of a shift, and some that are deliberately on the wrong side of the limit.
3. Let the device measure each, pierce it with a calibrated probe, and enter the reading:

       corecast verify RESULT --probe 73.1C --operator QA

4. `corecast verify` alone [reports](records.md#verifying-against-a-probe) bias, scatter, coverage and
   drift, for each device, product and calibration. Accept the installation when the bias is within
   its own half-width, coverage is near 95 %, and no unsafe item has passed. No pass among n unsafe
   items shows only that the rate is under about 3/n.
5. Go on probing an item each shift: the faults that a record cannot show are found no other way.
   Start again after any change of fans, oven, freezer, recipe, pack or sensor.

A prober has no core to pierce. Check it in a reference material that it was not calibrated in."""  # noqa: E501


def render(outcomes):
    """`outcomes` pairs each study with what `tally.run` gave for it."""
    parts = [_OPENING, "## Within the stated tolerances", _summary(outcomes), _READING]
    for study, setups in outcomes:
        parts += [f"## {study.title}", _wrapped(study.about), _side_by_side(study, setups)]
        for setup in study.setups:
            rows, own = setups[setup.name], _narrowed(study, setup.name)
            parts += [f"### {setup.name}", _wrapped(setup.about), _rows(own, rows)]
            parts.append(_stops(own, rows))
        parts += ["### What the record cannot show", _wrapped(study.unseen), _harm(study, setups)]
    return "\n\n".join([*parts, _PLANT]) + "\n"


def _narrowed(study, name):
    """The study, with the quantities of its set-up of that name."""
    (setup,) = (each for each in study.setups if each.name == name)
    return study._replace(quantities=setup.quantities or study.quantities)


def _summary(outcomes):
    lines = []
    for study, setups in outcomes:
        for name, (row, *_) in setups.items():
            cells = _cells(study, row)
            wrong = cells.get("Unsafe passes") or f"{cells['Confidently wrong']} wrong"
            lines.append(
                {
                    "Instrument": study.title.partition(":")[0],
                    "Set-up": name,
                    "Cases": cells["Cases"],
                    "Of": " / ".join(each.name for each in _narrowed(study, name).quantities),
                    "Covered": cells["Covered"],
                    "Unsafe passes, or confidently wrong": wrong,
                    "Safe, not passed": cells.get("Safe, not passed", "–"),
                }
            )
    return table(lines)


def _side_by_side(study, setups):
    lines = []
    for name, (row, *_) in setups.items():
        for at, quantity in enumerate(_narrowed(study, name).quantities):
            line = {"Within the tolerances": name, "Of": f"{quantity.name}, {quantity.unit}"}
            for method in ("paper", "ours"):
                found = row[method] and row[method]["quantities"][at]
                line[f"{method.title()}: bias"] = _figure(found and found["bias"], "+")
                line[f"{method.title()}: error"] = _figure(found and found["rms"])
            lines.append(line)
    return table(lines)


def _rows(study, rows):
    units = " / ".join(f"{quantity.name} ({quantity.unit})" for quantity in study.quantities)
    lines, group = [], None
    for row in rows:
        cells = {"Truth": row["label"]} | _cells(study, row)
        if row["group"] != group:
            group = row["group"]
            lines.append(dict.fromkeys(cells, "") | {"Truth": f"*{_GROUPS[group]}*"})
        lines.append(cells)
    if not rows[0]["paper"]:
        lines = [{key: cell for key, cell in line.items() if "Paper" not in key} for line in lines]
    return f"Figures are of the {units}.\n\n{table(lines)}"


def _cells(study, row):
    ours, paper, cases = row["ours"], row["paper"], row["cases"]
    cells = {
        "Cases": f"{cases}" + (f" ({row['bodies']})" if row["bodies"] < cases else ""),
        "Paper: error": _each(paper, lambda found: _figure(found["rms"])),
    }
    if study.has_limit:
        cells["Paper: unsafe passes"] = str(paper["unsafe_passes"]) if paper else "–"
        cells["Paper: safe, not passed"] = share(_not_passed(paper), cases - row["unsafe"])
    cells |= {
        "Error": _each(ours, lambda found: _figure(found["rms"])),
        "±": _each(ours, lambda found: _figure(found["half_width"])),
        "Covered": _each(ours, _coverage),
        "No figure": str(
            cases - min(each["figures"] if each else 0 for each in ours["quantities"])
        ),
    }
    if not study.has_limit:
        wrong = ours["confidently_wrong"]
        return cells | {
            "Uncertain": share(ours["safe_uncertain"], cases),
            "Confidently wrong": _bold(str(wrong), wrong),
        }
    passes, safe = ours["unsafe_passes"], cases - row["unsafe"]
    worst = f" ({ours['worst_pass_k']:.1f} K)" if passes else ""
    return cells | {
        "Unsafe passes": _bold(f"{passes} of {row['unsafe']}{worst}", passes),
        "Safe, not passed": f"{share(ours['safe_uncertain'], safe)}, "
        + share(ours["safe_failed"], safe),
    }


def _stops(study, rows):
    """The conditions in which each method's figures are missing, or too far off to be of use."""
    bounds = " or ".join(f"{each.useful:g} {each.unit} ({each.name})" for each in study.quantities)
    lines = [
        _wrapped(
            f"A method stops working where its error is over {bounds}, or it gives a figure in "
            f"under {_LEAST_FIGURES:.0%} of cases. In the first row and the other conditions:"
        ),
        "",
    ]
    tried = [row for row in rows if row["group"] in (TOGETHER, EXTREME)]
    for method, name in (("paper", "The published method"), ("ours", "Ours")):
        run = [row for row in tried if row[method]]
        stopped = [row["label"] for row in run if _has_stopped(study, row, method, run[0])]
        where = "all of them" if len(stopped) == len(run) else "; ".join(stopped) or "none of them"
        if run:
            lines.append(_wrapped(f"- {name} stops at: {where}.", "  "))
    return "\n".join(lines)


def _has_stopped(study, row, method, first):
    """Only figures that the method gives in its first row count against it."""
    founds = zip(
        study.quantities, row[method]["quantities"], first[method]["quantities"], strict=True
    )
    return any(
        not found or found["figures"] < _LEAST_FIGURES * row["cases"] or found["rms"] > each.useful
        for each, found, usual in founds
        if usual
    )


def _harm(study, setups):
    key = "unsafe_passes" if study.has_limit else "confidently_wrong"
    lines = []
    for name, rows in setups.items():
        line = {"Unsafe passes" if study.has_limit else "Confidently wrong": name}
        for group, title in _GROUPS.items():
            own = [row for row in rows if row["group"] == group]
            among = sum(row["unsafe" if study.has_limit else "cases"] for row in own)
            line[title] = f"{sum(row['ours'][key] for row in own)} of {among}"
        lines.append(line)
    return table(lines)


def _not_passed(method):
    return method and method["safe_uncertain"] + method["safe_failed"]


def _coverage(found):
    covered, figures = found["covered"], found["figures"]
    return _bold(share(covered, figures, figures >= 200), covered < _LEAST_COVERAGE * figures)


def _each(method, show):
    founds = method["quantities"] if method else [None]
    return " / ".join(show(found) if found else "–" for found in founds)


def share(count, whole, decimals=0):
    return "–" if count is None or not whole else f"{100 * count / whole:.{decimals:d}f} %"


def _figure(value, sign=""):
    if value is None:
        return "–"
    return f"{value:{sign}.{0 if abs(value) >= 20 else 1 if abs(value) >= 1 else 2}f}"


def _bold(text, is_marked):
    return f"**{text}**" if is_marked else text


def table(lines):
    rows = [lines[0].keys(), *(line.values() for line in lines)]
    head, *body = (f"| {' | '.join(cells)} |" for cells in rows)
    return "\n".join([head, "|---" * len(lines[0]) + "|", *body])


def _wrapped(text, indent=""):
    return textwrap.fill(text, 100, subsequent_indent=indent, break_on_hyphens=False)
