"""The files that `regenerate` and `audit` write for a part-through crack."""

from pathlib import Path

import numpy as np

from geofactor.fits.auditing import wording as text
from geofactor.fits.auditing.front_audits import FrontAudit
from geofactor.fits.auditing.front_wording import front_details
from geofactor.fits.fitting.front_regeneration import FrontRegeneration
from geofactor.fits.formulas.storage import save_fit
from geofactor.tables.table import write_table

from . import audit_front_plots as plots
from . import page
from .audit_formula import formula_blocks

_MEASURES = (
    "Y = K_I / (stress sqrt(pi crack)), with the gross stress; phi is 90 at the end of crack. "
    "Each miss, the formula less the finite elements, is given twice: over |Y| at that point, and "
    "over the greatest |Y| on that front, as Newman and Raju gave theirs."
)


def front_audit_blocks(audit: FrontAudit) -> list[page.Block]:
    blocks = [
        page.table([], front_details(audit)),
        page.paragraph(_MEASURES),
        page.figure(plots.worst_fronts(audit), "The fronts with the lowest and highest errors."),
        page.figure(plots.errors_along(audit), "Every solved front; the band is the claim."),
    ]
    if audit.search and len(audit.formula.domain.size_axes) > 1:
        hidden = " and ".join(audit.formula.domain.names[2:])
        caption = f"Against {audit.search.table.name}. Black lines mark the claim."
        caption += f" Each place shows the worst error over {hidden}." * bool(hidden)
        blocks.append(page.figure(plots.error_maps(audit), caption))
    return blocks


def write_front_regeneration(result: FrontRegeneration, folder: Path) -> None:
    """Write table.csv, fit.json and report.html."""
    fit = result.fit
    lead = (
        f"The new fit, {fit.name}, is {text.error_text(fit)} for {fit.domain.range_text()}. "
        f"That rests on {result.summary()}. Give fit.json to geofactor formula to evaluate or "
        "export it; table.csv has every solved front."
    )
    blocks = [page.paragraph(lead), *front_audit_blocks(result.audit)]
    blocks += [page.heading("The new formula"), *formula_blocks(fit)]
    _write_fronts(result, folder / "table.csv")
    save_fit(fit, folder / "fit.json")
    page.write_page(folder / "report.html", f"Refit of {fit.domain}", blocks)


def _write_fronts(result: FrontRegeneration, path: Path) -> None:
    fit, domain, rows = result.fit, result.fit.domain, []
    for use, fronts in (("grid", result.fitted), ("unseen", result.audit.fronts)):
        fitted = fit.values(fronts.variables)
        for (row, column), value in np.ndenumerate(fronts.values):
            at = fronts.sizes_of(row) | {"phi": float(fronts.angles[column])}
            cells = {"shape": domain.shape, **domain.keys_at(at), **at, "Y": value}
            error = float(f"{fronts.errors[row, column] / abs(value):.2g}")
            cells |= {"error": error, "use": use, fit.name: fitted[row, column]}
            rows.append(
                {k: float(f"{v:.7g}") if isinstance(v, float) else v for k, v in cells.items()}
            )
    write_table(path, list(rows[0]), [list(row.values()) for row in rows])
