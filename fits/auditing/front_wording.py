"""The audit of a part-through crack's formula, in words."""

from geofactor.fits.catalogue.lookup import list_formulas, stored_audits
from geofactor.unit_systems import shown_text

from .front_audits import FrontAudit, Spread
from .front_search import LEAST_SHARE
from .front_survey import ANGLE_STEP
from .wording import Rows, at_most, claim_text, markdown, percent, place, ranges, side_text

_MEASURES = {True: "of the front's greatest value", False: "at the point"}


def measure_text(of_greatest: bool) -> str:
    return _MEASURES[of_greatest]


def method_text(audit: FrontAudit) -> str:
    count, domain = len(audit.fronts), audit.formula.domain
    along = f", every {ANGLE_STEP:g} degrees" if "phi" in domain.names else ""
    if audit.search:
        return f"searched against {audit.search.table.name}; its {count} worst fronts solved{along}"
    if audit.method == "random":
        return f"{count} random fronts that the fit never saw{along}"
    corners = 2 ** len(domain.size_axes)
    return f"{count} fronts: the range's {corners} corners and {count - corners} inside{along}"


def _spread_rows(label: str, spread: Spread) -> Rows:
    lines = [
        f"{percent(each.error, True)} at {place(each.at)}: "
        f"{each.value:.4g} for {each.reference:.4g}"
        for each in (spread.lowest, spread.highest)
    ]
    summary = f"RMS {percent(spread.rms)}; our own error {at_most(spread.own_error)}"
    return [[label, lines[0]], ["", lines[1]], ["", summary]]


def front_details(audit: FrontAudit) -> Rows:
    formula, domain = audit.formula, audit.formula.domain
    limit = claim_text(audit.tolerance)
    verdict = {
        "holds": f"holds: within {limit} " + ("throughout" if audit.search else "on these fronts"),
        "fails": f"fails: the error passes {limit}",
        "undecided": f"undecided: the worst error is {limit} to within our own",
    }[audit.verdict]
    claim = limit if formula.claim is not None else f"none; held to {limit}"
    counted = (
        f"counted where |Y| is at least {LEAST_SHARE:g} of the greatest, as Y passes through 0"
    )
    rows = [
        ["formula", f"{formula.name}: {domain}"],
        ["case", shown_text(domain.describe())],
        ["source", formula.source],
        ["checked on", ranges({axis.name: axis.ends for axis in domain.axes})],
        *(["", f"{a.name} = {a.definition}"] for a in domain.axes if a.definition),
        ["method", method_text(audit)],
        ["claim", f"{claim} {measure_text(audit.is_of_greatest)}"],
        ["verdict", verdict],
        *_spread_rows("error at the point", audit.at_point),
        *[["", counted]] * domain.changes_sign,
        *_spread_rows("of the greatest Y", audit.of_greatest),
        ["errs", side_text(audit.side, audit.lowest.error, audit.highest.error)],
    ]
    if audit.verdict != "holds":
        rows.append([f"within {limit}", f"{100 * audit.share // 1:.0f}% of the points compared"])
    return rows + [["note", formula.note]] * bool(formula.note)


def front_accuracy_markdown() -> str:
    """The stored audits of the formulas for fronts, in both measures."""
    rows = []
    for formula in (each for each in list_formulas() if each.domain.has_front):
        stored = stored_audits()[formula.name]
        spans = [
            " to ".join(
                percent(stored[measure][end]["error"], True) for end in ("lowest", "highest")
            )
            for measure in ("at_point", "of_greatest")
        ]
        own, basis = at_most(stored["of_greatest"]["own_error"]), stored["method"]
        rows.append([f"`{formula.name}`", *spans, f"{basis}, {stored['cases']} solved", own])
    header = ["Formula", "At the point", "Of the front's greatest Y", "Fronts", "Our own error"]
    return markdown(header, rows)
