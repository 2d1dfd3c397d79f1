"""The files that `regenerate` and `audit` write."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from geofactor.analytic.fields.williams import FREE_SURFACE
from geofactor.analytic.materials import make_material
from geofactor.fits.auditing import wording as text
from geofactor.fits.auditing.audits import Audit, reference_of
from geofactor.fits.auditing.front_audits import FrontAudit
from geofactor.fits.auditing.notch_effect import EXPONENT, fatigue_of
from geofactor.fits.auditing.requests import TableAudit
from geofactor.fits.catalogue.exports import export
from geofactor.fits.catalogue.families import SEMI_ELLIPSE
from geofactor.fits.fitting.regeneration import Regeneration
from geofactor.fits.formulas.formula import Fit, Formula
from geofactor.fits.formulas.storage import save_fit
from geofactor.tables.table import write_table

from . import audit_plots as plots
from . import page
from .audit_formula import formula_blocks
from .audit_front_pages import front_audit_blocks

_MEANINGS = {
    "Y": "Y = K_I / (stress sqrt(pi a)), with the gross stress and the crack a from the root.",
    "Y_III": "Y_III = K_III / (stress sqrt(pi a)), with the gross shear stress.",
    "F": "F = H_I / (stress depth^p), with the gross stress.",
    "Kt": "Kt is the peak stress over the gross stress.",
    "Kt_net": "Kt_net is the peak stress over the net-section stress.",
}
_ERRORS = "An error is the formula over the finite elements, minus 1. Too low is unsafe."
_FATIGUE = (
    "Each factor is run through the stress-gradient model (Meggiolaro, Miranda and Castro, 2007, "
    f"Eq. 17) with exponent {EXPONENT}. a0 is the material's short-crack length, and a_max the "
    "longest crack that can stop. A Kf that is too low overstates the fatigue limit. a_max is the "
    "place of a flat minimum, so it moves much more than Kf does."
)


def write_regeneration(result: Regeneration, folder: Path) -> None:
    """Write table.csv, fit.json and report.html."""
    blocks = _regeneration_page(result)
    _write_cases(result, folder / "table.csv")
    save_fit(result.fit, folder / "fit.json")
    page.write_page(folder / "report.html", f"Refit of {result.fit.domain}", blocks)


def _write_cases(result: Regeneration, path: Path) -> None:
    survey, domain = result.survey, result.survey.domain
    rows = []
    for use, samples in (("grid", survey.grid), ("unseen", survey.checks)):
        for i, (value, error) in enumerate(zip(samples.values, samples.errors, strict=True)):
            at = samples.at(i)
            row = {"shape": domain.shape, **domain.keys_at(at), **at, domain.quantity: value}
            if result.audit.effect:
                row["f"] = value / FREE_SURFACE
            row |= {"error": float(f"{error:.2g}"), "use": use}
            for formula in (audit.formula for audit in (*result.others, result.audit)):
                found = None if formula.outside(at) else float(formula.values(at))
                row[formula.name] = found
                row[f"{formula.name} error"] = found and float(f"{found / value - 1:.3g}")
            rows.append(
                {k: float(f"{v:.9g}") if isinstance(v, float) else v for k, v in row.items()}
            )
    write_table(path, list(rows[0]), [list(row.values()) for row in rows])


def _regeneration_page(result: Regeneration) -> list[page.Block]:
    fit, audit, survey = result.fit, result.audit, result.survey
    published = [other for other in result.others if not isinstance(other.formula, Fit)]
    audits, shown = [*result.others, audit], [audit, *published[:1]]
    lead = f"The new fit, {fit.name}, is within {text.at_most(audit.bound)} of the true values"
    lead += f" for {fit.domain.range_text().replace('; ', ' and ')}."
    for other in published[:1]:
        lead += " The published formula is off by "
        lead += f"{text.extremes(other).replace('; ', ', and by ')} ({other.formula.source})."
    header, rows = text.SUMMARY_HEADER, [text.summary_row(each) for each in audits]
    if audit.effect:
        header = [*header, "error in Kf"]
        rows = [[*row, text.kf_span(each)] for row, each in zip(rows, audits, strict=True)]
    blocks = [
        page.paragraph(lead),
        page.paragraph(f"{survey.domain.describe()}."),
        page.table(header, rows),
    ]
    blocks.append(page.paragraph(f"{_ERRORS} {_MEANINGS.get(fit.domain.quantity, '')}"))
    if len(published) < len(result.others):
        blocks.append(
            page.paragraph(
                "semi-ellipse-freed is the published form with eight constants set free and "
                "refitted. Its error shows that the form, and not its constants, is at fault."
            )
        )
    blocks += [page.heading("The new formula"), *formula_blocks(fit)]
    usage = "Give fit.json to geofactor formula to evaluate or export it"
    if audit.effect:
        usage += ", or to geofactor fatigue as --factor"
    blocks.append(page.paragraph(usage + ". table.csv has every solved case."))
    blocks.append(page.heading("Curves"))
    blocks.append(page.figure(plots.curves(shown), "Circles are some of the solved cases."))
    blocks += [page.heading("Error map"), _error_figure(audits)]
    if audit.effect:
        blocks += [page.heading("Effect on Kf"), page.paragraph(_FATIGUE), _fatigue_figure(shown)]
    if fit.domain == SEMI_ELLIPSE:
        blocks += _worked_example([reference_of(survey), *(a.formula for a in shown[::-1])])
    grid = " x ".join(map(str, fit.provenance["grid"]))
    errors = np.concatenate([survey.grid.errors, survey.checks.errors])
    checks = [
        ["Grid", f"{len(survey.grid.values)} cases ({grid} Chebyshev points)"],
        ["Finite-element error", f"at most {errors.max():.0e}, as estimated for each case"],
        [
            "With interpolation between the cases",
            f"{survey.error:.0e}; every verdict allows for it",
        ],
        ["Fit", fit.provenance["method"]],
        [
            f"The fit on {len(survey.checks.values)} random cases that it never saw",
            f"worst {text.percent(audit.unseen_worst)}, RMS {text.percent(audit.unseen_rms)}",
        ],
        ["Worst points", "searched for between the cases, then solved"],
        ["Made by", f"geofactor {fit.provenance['geofactor']}"],
    ]
    blocks += [page.heading("How it was checked"), page.table([], checks)]
    for each in audits:
        details = page.table([], text.details(each))
        blocks.append(page.folded(f"Audit of {each.formula.name}", details))
    return blocks


def _error_figure(audits: Sequence[Audit]) -> page.Block:
    axes = audits[0].formula.domain.axes
    caption = "Crosses mark the highest and the lowest error, and black lines the claimed accuracy."
    if any(audit.formula.domain.limits for audit in audits):
        caption += " Grey is outside the formula's range."
    if len(axes) == 1:
        caption = "The band is the claim, the cross the worst error, and circles are random cases."
    if len(axes) == 3:
        caption += f" Each place shows the largest size of the error over {axes[0].name}."
    return page.figure(plots.error_maps(audits), caption)


def _fatigue_figure(audits: Sequence[Audit]) -> page.Block:
    caption = "In a large notch only minute cracks can stop, and Kf tends to Kt."
    return page.figure(plots.fatigue(audits), caption)


def _worked_example(formulas: Sequence[Formula]) -> list[page.Block]:
    depth, a0 = 15, make_material(fatigue_limit_range=327.33, threshold_range=11.6).length()
    rows = []
    for radius in (0.5, 1, 1.5):
        notch = {"ratio": float(np.sqrt(radius / depth))}
        found = [fatigue_of(formula, notch, np.array([a0 / depth]))[:, 0] for formula in formulas]
        rows.append([f"{radius:g}", *(f"{kf:.3f} ({size * a0:.2f})" for kf, size in found)])
    return [
        page.paragraph(
            "Kf, with a_max in mm in brackets, for the notches of Guamán Alarcón, Castro and "
            f"Meggiolaro (2012): depth {depth} mm, fatigue limit range 327.33 MPa and threshold "
            f"range 11.6 MPa sqrt(m), so a0 = {a0:.4f} mm."
        ),
        page.table(["root radius, mm", *(formula.name for formula in formulas)], rows),
    ]


def write_audits(audits: Sequence[Audit | FrontAudit], path: Path) -> None:
    blocks = [page.paragraph(_ERRORS)]
    if len(audits) > 1:
        blocks.append(page.table(text.SUMMARY_HEADER, map(text.summary_row, audits)))
    for audit in audits:
        blocks += [page.heading(audit.formula.name)] * (len(audits) > 1)
        if isinstance(audit, FrontAudit):
            blocks += [*front_audit_blocks(audit), page.code(export(audit.formula, "text"))]
            continue
        blocks += [page.table([], text.details(audit)), page.code(export(audit.formula, "text"))]
        if len(audits) == 1:
            blocks.append(page.figure(plots.curves([audit]), "Circles are solved cases."))
        blocks.append(_error_figure([audit]))
        if audit.effect and len(audits) == 1:
            blocks += [page.heading("Effect on Kf"), page.paragraph(_FATIGUE)]
            blocks.append(_fatigue_figure([audit]))
    subject = audits[0].formula.name if len(audits) == 1 else "the catalogue"
    page.write_page(path, f"Audit of {subject}", blocks)


def write_table_audit(audit: TableAudit, name: str, path: Path) -> None:
    header, lines, summary = text.table_details(audit)
    blocks = [
        page.paragraph(text.table_subject(audit)),
        page.paragraph(summary),
        page.figure(plots.row_errors(audit), "The band is the claimed accuracy."),
        page.table(header, lines),
    ]
    page.write_page(path, f"Audit of {name}: {audit.quantity} of {audit.shape}", blocks)
