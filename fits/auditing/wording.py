"""Audits in words and tables, for the terminal and for reports alike."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from geofactor.display import significant
from geofactor.fits.catalogue.lookup import list_formulas, stored_audits
from geofactor.fits.formulas.domain import point_text, range_of
from geofactor.fits.formulas.formula import Formula
from geofactor.unit_systems import shown_text

from .audits import Audit, Deviation, rounded, tolerance_of

if TYPE_CHECKING:
    from .front_audits import FrontAudit
    from .requests import TableAudit

Rows = list[list[str]]

SUMMARY_HEADER = ["formula", "claim", "worst", "where", "RMS", "errs", "verdict"]
_SIDES = {"both": "both ways", "neither": "neither way"}


def percent(error: float, signed: bool = False) -> str:
    """Two digits of a relative error, or three from 10% up."""
    size = 100 * error
    if abs(size) < 1e-3:
        return "0.000%" if signed else "<0.001%"
    decimals = 1 if abs(size) >= 0.995 else 2 if abs(size) >= 0.0995 else 3
    return (
        f"{size:{'+' * signed}.{decimals}f}%" if abs(size) < 1e4 else f"{size:{'+' * signed}.1e}%"
    )


def at_most(bound: float) -> str:
    """A bound on a relative error, rounded up."""
    return (
        f"{100 * rounded(bound, 2, math.ceil):.2g}%"
        if bound < 0.1
        else f"{math.ceil(100 * bound)}%"
    )


def error_text(formula: Formula) -> str:
    measure = " of the front's greatest value" * formula.domain.changes_sign
    return f"within {at_most(formula.error or 0)}{measure}"


def claim_text(claim: float | None) -> str:
    return "none" if claim is None else f"{100 * claim:g}%" if claim else "exact"


def place(at: Mapping[str, Any]) -> str:
    return point_text({k: v if isinstance(v, str) else float(f"{v:.3g}") for k, v in at.items()})


def verdict_text(verdict: str, claim: float | None, tolerance: float) -> str:
    if claim is not None:
        return verdict
    words = {"holds": "within", "fails": "not within", "undecided": "about"}
    return f"{words[verdict]} {claim_text(tolerance)}"


def side_word(side: str) -> str:
    return _SIDES.get(side, side)


def side_text(side: str, lowest: float, highest: float) -> str:
    low, high = f"too low by up to {percent(-lowest)}", f"too high by up to {percent(highest)}"
    return {
        "unsafe": f"on the unsafe side: {low}",
        "safe": f"on the safe side: {high}",
        "both": f"on both sides: {low}, which is unsafe, and {high}",
        "neither": "on neither side, as far as the finite elements can tell",
    }[side]


def summary_row(audit: Audit | FrontAudit) -> list[str]:
    formula, worst = audit.formula, audit.worst
    return [
        formula.name,
        claim_text(formula.claim),
        percent(worst.error, signed=True),
        place(worst.at),
        percent(audit.rms),
        side_word(audit.side),
        verdict_text(audit.verdict, formula.claim, audit.tolerance),
    ]


def ranges(box: Mapping[str, Iterable[float]]) -> str:
    return ", ".join(f"{name} {range_of(name, *ends)}" for name, ends in box.items())


def peaks(audit: Audit) -> list[Deviation]:
    """The worst error, then the worst of the other sign."""
    deviations = sorted((audit.highest, audit.lowest), key=lambda deviation: -abs(deviation.error))
    return (
        deviations
        if -deviations[1].error * np.sign(deviations[0].error) > audit.own_error
        else deviations[:1]
    )


def extremes(audit: Audit) -> str:
    return "; ".join(
        f"{percent(deviation.error, True)} at {place(deviation.at)}" for deviation in peaks(audit)
    )


def kf_span(audit: Audit) -> str:
    if audit.effect is None:
        return ""
    low, high = (percent(audit.effect.extreme(sign)["error"], True) for sign in (-1, 1))
    return f"{low} to {high}"


def details(audit: Audit) -> Rows:
    formula, domain, worst = audit.formula, audit.formula.domain, audit.worst
    limit = claim_text(audit.tolerance)
    verdict = {
        "holds": f"holds: within {limit} throughout",
        "fails": f"fails: the error passes {limit}",
        "undecided": f"undecided: the worst error is {limit} to within our own; try a lower rtol",
    }[audit.verdict]
    if audit.tolerance == 0:
        verdict = f"{audit.verdict}: {'no' if audit.verdict == 'holds' else 'a'} difference found"
    rows = [
        ["formula", f"{formula.name}: {domain}"],
        ["case", shown_text(domain.describe())],
        ["source", formula.source],
        ["checked on", ranges({axis.name: axis.ends for axis in domain.axes})],
        *(["", f"{a.name} = {a.definition}"] for a in domain.axes if a.definition),
        *(["", f"only where {limit}"] for limit in domain.limits),
        ["claim", limit if formula.claim is not None else f"none; held to {limit}"],
        ["verdict", verdict],
        ["worst error", extremes(audit)],
        ["", f"{worst.value:.5g} by the formula, {worst.reference:.5g} by finite elements"],
        ["errs", side_text(audit.side, audit.lowest.error, audit.highest.error)],
        *(["", _piece_text(piece, dict(domain.breaks))] for piece in audit.pieces),
        ["RMS error", percent(audit.rms)],
        ["own error", f"{at_most(audit.own_error)}, from {audit.survey.cases} cases"],
    ]
    if audit.verdict != "holds":
        share = f"{100 * audit.share // 1:.0f}% of the range as plotted"
        where = f"{share}, such as all {ranges(audit.region)}" if audit.region else "nowhere"
        rows.append([f"within {limit}" if audit.tolerance else "exact", where])
    if audit.effect:
        kf = max(map(audit.effect.extreme, (1, -1)), key=lambda point: abs(point["error"]))
        pairs = [
            f"{name} {kf[ours]:.{digits}g} for {kf[true]:.{digits}g}"
            for name, ours, true, digits in (
                ("Kf", "Kf", "Kf_reference", 4),
                ("a_max/a0", "a_max/a0", "a_max_reference/a0", 2),
            )
        ]
        rows.append(["error in Kf", f"{kf_span(audit)}, worst at {place(kf['at'])}"])
        rows.append(["", f"there it gives {' and '.join(pairs)}"])
    if formula.note:
        rows.append(["note", formula.note])
    return rows


def _piece_text(piece: Mapping[str, Any], names: Iterable[str]) -> str:
    box = ranges({name: piece["range"][name] for name in names})
    return f"{box}: {percent(piece['lowest'], True)} to {percent(piece['highest'], True)}"


def accuracy_row(formula: Formula) -> list[str]:
    """A catalogue formula with the accuracy that its stored audit measured."""
    stored, domain = stored_audits()[formula.name], formula.domain
    worst = stored["worst"]
    is_felt, bound = abs(worst["error"]) > stored["own_error"], stored["bound"]
    if domain.has_front and formula.is_table:  # Its own bound rests on more fronts than an audit.
        is_felt, bound = False, max(bound, formula.error or 0)
    return [
        formula.name,
        str(domain),
        domain.range_text(),
        claim_text(formula.claim),
        percent(worst["error"], True) if is_felt else f"under {at_most(bound)}",
        place(worst["at"]) if is_felt else "",
        verdict_text(stored["verdict"], formula.claim, tolerance_of(formula.claim)),
        formula.source,
    ]


def accuracy_markdown() -> str:
    header = ["Formula", "Gives", "Range", "Claim", "Worst error", "Where", "Verdict", "Source"]
    rows = [[f"`{name}`", *rest] for name, *rest in map(accuracy_row, list_formulas())]
    return markdown(header, rows)


def markdown(header: list[str], rows: Rows) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(line).replace("*", "\\*") + " |" for line in lines)


def table_details(found: TableAudit) -> tuple[list[str], Rows, str]:
    header = ["case", f"your {found.quantity}", "finite elements", "error", "verdict"]
    lines = [
        [
            point_text(row.at),
            f"{row.value:g}",
            significant(row.reference, row.reference_error),
            percent(row.error, signed=True),
            verdict_text(found.verdict_on(row), found.claim, found.tolerance),
        ]
        for row in found.rows
    ]
    verdict = verdict_text(found.verdict, found.claim, found.tolerance)
    subject = "The table is" if found.claim is None else f"The claim, {claim_text(found.claim)},"
    worst = f"{percent(found.worst.error, True)} at {point_text(found.worst.at)}"
    verdict = verdict.replace("undecided", "is undecided")
    errors = [row.error for row in found.rows]
    side = side_text(found.side, min(errors), max(errors))
    summary = f"{subject} {verdict}. Worst error {worst}; RMS {percent(found.rms)}. It errs {side}."
    return header, lines, summary


def table_subject(found: TableAudit) -> str:
    return shown_text(f"{found.quantity} of {found.case}")
