"""Audits as a user asks for them: of a catalogue formula, of their own, or of a table of values."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from geofactor.display import Printable, Section
from geofactor.errors import InputError, unknown_name
from geofactor.fits.catalogue.front_factors import table_for
from geofactor.fits.catalogue.lookup import get_formula, is_formula
from geofactor.fits.formulas.domain import QUANTITIES
from geofactor.fits.formulas.formula import Fit, Formula
from geofactor.meshes import Shape, make_case
from geofactor.meshes.cases.case import as_shape
from geofactor.meshes.shapes.keys import parse_value
from geofactor.names import canonical

from .audits import Audit, Deviation, judge, rms, rtol_for, run_audit, side_of, tolerance_of
from .front_audits import FrontAudit, run_front_audit
from .front_survey import COARSE_RTOL, FIRST_RTOL, front_rtol
from .survey import MAX_CASES, Solver, solve_quantity
from .user_axes import Vary
from .user_domains import domain_for, form_from_text, model_from_function
from .wording import table_details, table_subject


def audit(
    subject: str | Path | Formula | Shape | Callable[..., Any],
    own: str | Callable[..., Any] | None = None,
    /,
    *,
    vary: Vary | None = None,
    quantity: str | None = None,
    claim: float | None = None,
    rtol: float | None = None,
    jobs: int | None = None,
    cache: bool | str | Path = True,
    progress: bool = False,
    fronts: int | None = None,
    **keys: Any,
) -> Audit | FrontAudit:
    """Check a formula against finite elements over its whole range.

    Args:
        subject: A catalogue name, a `Formula` or a saved fit; with `own`, also a shape.
        own: Your expression or function, which takes the subject's place over the same range.
        vary: One to three keys, each with (low, high) and perhaps "log" or "linear".
        quantity: "Y", "Y_net", "Y_II", "Y_III", "Kt", "Kt_net" or "F"; by default the case's own.
        claim: The relative error to test, such as 0.005; by default the formula's own, or 0.01.
        rtol: Of each solve; by default well inside the claim.
        jobs: Worker processes; by default one for each core.
        cache: The folder of stored results, True for the usual one, or False for none.
        progress: Whether to show a progress bar.
        fronts: For a part-through crack, how many to solve; by default 24 at most.
        **keys: A shape's fixed keys, in mm and degrees.

    Returns:
        An `Audit`, with the `verdict` ("holds", "fails" or "undecided"), the `worst` error, and the
        `side` on which it errs ("unsafe", which is too low; "safe", "both" or "neither"). That of a
        part-through crack has its errors both `at_point` and `of_greatest` Y on the front.

    Raises:
        InputError: The formula or the range is faulty.
        ComputationError: A case in the range cannot be solved.

    Example:
        >>> found = gf.audit("edge-crack-tada", jobs=1)
        >>> found.verdict, round(found.worst.error, 3)
        ('fails', 0.007)
    """
    if isinstance(subject, Formula | Path) or (isinstance(subject, str) and is_formula(subject)):
        formula = get_formula(subject)
        if keys or vary or quantity:
            given = ", ".join(keys) or ("vary" if vary else "quantity")
            raise InputError(f"{given}: does not apply, since {formula.name} has its own range")
    elif own is None:
        if isinstance(subject, str):
            get_formula(subject)
        raise InputError("a shape needs a formula to audit: give an expression or a function")
    else:
        domain = domain_for(as_shape(subject), keys, vary, quantity)
        formula = Formula("", domain, float, "")
    if own is not None:
        build = model_from_function if callable(own) else form_from_text
        model = build(formula.domain, own)  # type: ignore[arg-type]
        formula = Formula(
            "your formula",
            formula.domain,
            model,
            "yours",
            formula.claim,
            claim_of_greatest=formula.claim_of_greatest,
        )
    if claim is not None:
        formula = replace(formula, claim=claim)
    solver = Solver(_usual_rtol(formula) if rtol is None else rtol, jobs, cache, progress, fronts)
    return (run_front_audit if formula.domain.has_front else run_audit)(formula, solver)


def _usual_rtol(formula: Formula) -> float:
    """Fronts start coarse, a sample most of all, and are refined if the verdict hangs on it."""
    domain = formula.domain
    if not domain.has_front:
        return rtol_for(formula.claim)
    is_sampled = not (isinstance(formula, Fit) or table_for(domain.case_at(domain.centre())))
    return COARSE_RTOL if is_sampled else FIRST_RTOL


@dataclass(frozen=True, repr=False)
class TableAudit(Printable):
    """Each row of a table beside the finite elements, and a verdict as for a formula."""

    quantity: str
    claim: float | None
    tolerance: float
    verdict: str
    rows: tuple[Deviation, ...]
    shape: str = ""
    case: str = ""  # in words, with the keys that hold for all rows

    @property
    def worst(self) -> Deviation:
        return max(self.rows, key=lambda row: abs(row.error))

    @property
    def rms(self) -> float:
        return rms(np.array([row.error for row in self.rows]))

    @property
    def side(self) -> str:
        """As for an `Audit`: "unsafe" means too low."""
        return side_of(
            min(row.error + row.reference_error for row in self.rows),
            max(row.error - row.reference_error for row in self.rows),
        )

    def verdict_on(self, row: Deviation) -> str:
        size, uncertainty = abs(row.error), row.reference_error
        return judge(size - uncertainty, size + uncertainty, self.tolerance)

    def to_dict(self) -> dict[str, Any]:
        summary = {"worst": asdict(self.worst), "rms": self.rms, "side": self.side}
        rows = [asdict(row) | {"verdict": self.verdict_on(row)} for row in self.rows]
        return asdict(self) | summary | {"rows": rows}

    def _sections(self) -> list[Section]:
        header, rows, summary = table_details(self)
        return [table_subject(self), [header, *rows], summary]


def audit_table(
    shape: str | Shape | Callable[..., Any],
    rows: Sequence[Mapping[str, Any]],
    /,
    *,
    quantity: str = "Y",
    claim: float | None = None,
    rtol: float | None = None,
    jobs: int | None = None,
    cache: bool | str | Path = True,
    progress: bool = False,
    **keys: Any,
) -> TableAudit:
    """Check a table of values against finite elements, row by row.

    Args:
        shape: A built-in name, a function that returns a `Profile`, or a `Shape`.
        rows: Mappings of keys, in mm and degrees, each with its value under `quantity`.
        quantity: "Y", "Y_net", "Y_II", "Y_III", "Kt", "Kt_net" or "F".
        claim, rtol, jobs, cache, progress: As for `audit`.
        **keys: Keys that hold for all rows.

    Returns:
        Each of the `rows` beside the finite elements, the `worst` of them, and the `verdict`.

    Raises:
        InputError: A row is faulty.
        ComputationError: A row cannot be solved.

    Example:
        >>> gf.audit_table("hole", [{"radius": 1, "Kt": 3.01}], quantity="Kt", jobs=1).verdict
        'holds'
    """
    if quantity not in QUANTITIES:
        raise unknown_name("quantity", quantity, QUANTITIES)
    if not 1 <= len(rows) <= MAX_CASES:
        raise InputError(f"the table has {len(rows)} rows: must have 1 to {MAX_CASES}")
    shape, tolerance = as_shape(shape), tolerance_of(claim)
    common = {canonical(key): value for key, value in keys.items()}
    cases, places, values = [], [], []
    for number, row in enumerate(rows, 1):
        given = {canonical(key): value for key, value in row.items() if value is not None}
        try:
            values.append(parse_value(quantity, given.pop(canonical(quantity), "nothing")))
            cases.append(make_case(shape, **common | given))
        except InputError as error:
            raise InputError(f"row {number} of the values: {error}") from error
        places.append({k: v for k, v in cases[-1].keys.items() if canonical(k) in given})
    has_front = any(case.problem.front for case in cases)
    usual = front_rtol(tolerance) if has_front else rtol_for(claim)
    solver = Solver(usual if rtol is None else rtol, jobs, cache, progress)
    references, errors = solve_quantity(cases, quantity, solver, places)
    if not references.all():
        raise InputError(f"{quantity} is 0 in a row, where a relative error has no meaning")
    deviations = tuple(
        Deviation(float(value / true - 1), place, value, float(true), float(error))
        for value, place, true, error in zip(values, places, references, errors, strict=True)
    )
    sizes = np.abs([deviation.error for deviation in deviations])
    verdict = judge((sizes - errors).max(), (sizes + errors).max(), tolerance)
    in_rows = {key for place in places for key in place}
    words = cases[0].describe(leave_out={*in_rows, "stress"})
    return TableAudit(quantity, claim, tolerance, verdict, deviations, shape.name, words)
