"""Counting what a study's cases show, in plain values that JSON can hold."""

import math
import statistics

from shared_models.verdict import FAIL, PASS, UNCERTAIN
from tests.validation.study import TOGETHER, rows_of, trials

# A figure that is called sound, and misses by this many half-widths, is confidently wrong.
WRONG_HALF_WIDTHS = 2


def run(study, most_cases=None):
    """For each set-up by name, its rows' tallies. `most_cases` shortens every row."""
    return {
        setup.name: [run_row(study, setup, row, most_cases) for row in rows_of(setup)]
        for setup in study.setups
    }


def run_row(study, setup, row, most_cases=None):
    count = setup.cases if row.group == TOGETHER else setup.row_cases
    count = min(count, most_cases or count)
    cases = [study.case(setup, trial) for trial in trials(study, setup, row, count)]
    bodies = math.ceil(count / study.draws)
    return {"group": row.group, "label": row.label, "bodies": bodies} | tally(cases)


def tally(cases):
    paper = [(case.paper, case.margin_k) for case in cases if case.paper]
    return {
        "cases": len(cases),
        "unsafe": sum(case.margin_k < 0 for case in cases),
        "ours": _method([(case.ours, case.margin_k) for case in cases]),
        "paper": _method(paper) if paper else None,
    }


def _method(judged):
    answers = [answer for answer, _ in judged]
    passed_by_k = [-margin for answer, margin in judged if margin < 0 and answer.verdict == PASS]
    on_safe = [answer.verdict for answer, margin in judged if margin >= 0]
    return {
        "unsafe_passes": len(passed_by_k),
        "worst_pass_k": max(passed_by_k, default=None),
        "safe_uncertain": on_safe.count(UNCERTAIN),
        "safe_failed": on_safe.count(FAIL),
        "confidently_wrong": sum(map(_is_confidently_wrong, answers)),
        "quantities": [_quantity(answers, at) for at in range(len(answers[0].errors))],
    }


def _is_confidently_wrong(answer):
    return answer.verdict == PASS and any(
        half_width is not None and abs(error) > WRONG_HALF_WIDTHS * half_width
        for error, half_width in zip(answer.errors, answer.half_widths, strict=False)
    )


def _quantity(answers, at):
    """Of the answers that give this figure; None if none does."""
    given = [answer for answer in answers if answer.errors[at] is not None]
    if not given:
        return None
    errors = [answer.errors[at] for answer in given]
    bounded = [(a.errors[at], a.half_widths[at]) for a in given if a.half_widths]
    return {
        "figures": len(given),
        "bias": statistics.fmean(errors),
        "rms": math.sqrt(statistics.fmean(error * error for error in errors)),
        "half_width": statistics.median(width for _, width in bounded) if bounded else None,
        "covered": sum(abs(error) <= width for error, width in bounded) if bounded else None,
    }
