"""Write the shipped fits, and the measured accuracy of the catalogue."""

import json
from collections.abc import Sequence
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from geofactor.errors import ComputationError, InputError, unknown_name
from geofactor.files import write_text
from geofactor.fits.auditing.audits import Audit
from geofactor.fits.auditing.front_audits import FrontAudit
from geofactor.fits.auditing.requests import audit
from geofactor.fits.catalogue.handbook import FORMULAS
from geofactor.fits.catalogue.lookup import ACCURACY_FILE, NAMES, stored_audits
from geofactor.fits.catalogue.recipes import RECIPES
from geofactor.fits.formulas.storage import save_fit
from geofactor.names import spelling

from .regeneration import regenerate

_KEPT = ("verdict", "worst", "rms", "own_error", "bound", "region")
_KEPT_OF_FRONTS = (*_KEPT[:-1], "method", "cases", "at_point", "of_greatest")


def regenerate_shipped(
    folder: str | Path, jobs: int | None, cache: bool, progress: bool, only: Sequence[str] = ()
) -> list[Audit | FrontAudit]:
    """Fit and audit every entry, or those that match `only`, on points new to the fits.

    The other entries keep their audits: those in the folder, or else the shipped ones.
    """
    names, path = _matching(only), Path(folder, ACCURACY_FILE)
    summaries = _audits_in(path) if only else {}
    options: dict[str, Any] = {"jobs": jobs, "cache": cache, "progress": progress}
    published = [formula for formula in FORMULAS if formula.name in names]
    fits = [regenerate(name, **options).fit for name in RECIPES if name in names]
    audits = [audit(formula, **options) for formula in (*published, *fits)]
    for fit, found in zip(fits, audits[len(published) :], strict=True):
        if found.verdict != "holds":
            raise ComputationError(
                f"{fit.name} is within {found.bound:.3%}, not its {found.tolerance:.3%}"
            )
    for fit in fits:
        save_fit(fit, Path(folder, f"{fit.name}.json"))
    for each in audits:
        content = each.to_dict()
        kept = _KEPT_OF_FRONTS if isinstance(each, FrontAudit) else _KEPT
        summaries[each.formula.name] = {key: content[key] for key in kept}
    in_order = {name: summaries[name] for name in NAMES if name in summaries}
    write_text(path, json.dumps({"version": 1, "audits": in_order}, indent=1) + "\n")
    return audits


def _matching(patterns: Sequence[str]) -> set[str]:
    names: set[str] = set()
    for pattern in patterns or ["*"]:
        found = [name for name in NAMES if fnmatchcase(name, spelling(pattern))]
        if not found:
            raise unknown_name("formula", pattern, NAMES)
        names.update(found)
    return names


def _audits_in(path: Path) -> dict[str, Any]:
    if not path.exists():
        return dict(stored_audits())
    try:
        return dict(json.loads(path.read_bytes())["audits"])
    except (OSError, ValueError, KeyError, TypeError, RecursionError) as error:
        raise InputError(f"{path} cannot be added to: remove it, or leave out only") from error
