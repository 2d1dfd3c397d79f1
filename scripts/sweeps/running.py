"""A table of cases in, every result out."""

import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from geofactor.assessment.cracks.keys import CRACK_KEYS
from geofactor.assessment.inputs.applied_load import at_peak_loads
from geofactor.assessment.inputs.keys import FATIGUE_KEYS
from geofactor.display import Printable, Section
from geofactor.errors import ComputationError, InputError, ResultWarning
from geofactor.fem.batch.many_cases import solve_task
from geofactor.fem.batch.tasks import TIMEOUT, RunSettings, Task, run_tasks
from geofactor.fem.batch.worker import Reply
from geofactor.meshes import make_case
from geofactor.meshes.shapes.keys import RESULTANTS
from geofactor.names import canonical
from geofactor.unit_systems import is_converting, shown_text, shown_values, units_in_use
from geofactor.user_values import with_unit_load

from .cases import Cases, Source
from .columns import SETTINGS, solve_settings
from .crack_tasks import crack_commands, crack_task, for_fatigue
from .fatigue_tasks import fatigue_task
from .output import check_output, input_columns, result_cells, result_columns, write_results

_ROWS_SHOWN = 10


@dataclass(frozen=True, repr=False)
class Sweep(Printable):
    """Each row maps every column to its value, or to None where there is none."""

    columns: tuple[str, ...]
    rows: tuple[dict[str, Any], ...] = field(repr=False)
    failures: dict[int, str]  # the reasons, by the row's number in the input
    carried: tuple[str, ...]  # the columns that were not taken for keys
    reused: int  # results that came from the store
    path: Path | None  # that the rows were written to

    def _sections(self) -> list[Section]:
        def cell(value: Any) -> str:
            return (
                "" if value is None else f"{value:.5g}" if isinstance(value, float) else str(value)
            )

        shown = self.rows[:_ROWS_SHOWN]
        leading = self.columns[: self.columns.index("status") + 1]
        columns = [name for name in leading if any(row[name] is not None for row in shown)]
        summary = f"{len(self.rows) - len(self.failures)} of {len(self.rows)} cases solved"
        if warned := sum(bool(row["warnings"]) for row in self.rows):
            summary += f", {warned} with warnings"
        if len(shown) < len(self.rows):
            summary += f"; the first {len(shown)} are shown"
        return [[columns, *([cell(row[name]) for name in columns] for row in shown)], summary]


class _Notes(NamedTuple):
    """What is known of a row before it is solved. Stored results hold no names, so not this."""

    case: str
    caveats: list[str]
    kinds: tuple[str, ...] = ("solve",)  # of its tasks


def sweep(
    source: Source,
    out: str | Path | None = None,
    *,
    jobs: int | None = None,
    executor: Executor | None = None,
    cache: bool | str | Path = True,
    timeout: float = TIMEOUT,
    progress: bool = False,
    carry: Sequence[str] = (),
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    **keys: Any,
) -> Sweep:
    """Solve each row of a table or a study. A faulty row has the reason in its `status`.

    Args:
        source: The path of a CSV, TSV or xlsx table or of a TOML study, or mappings or cases.
        out: A .csv, .tsv or .xlsx file for the results.
        jobs: Worker processes; by default one for each core.
        cache: The folder of stored results, True for the usual one, or False for none.
        progress: Whether to show a progress bar.
        executor, timeout: As for `solve_many`.
        carry: Columns to keep as text, though their names are like keys.
        sheet, encoding, decimal: The workbook's sheet, the text's encoding and the decimal mark,
            where the file leaves them open.
        **keys: For every row: shape, a case's or a material's keys, method, rtol, model, factor.

    Returns:
        A `Sweep`, whose `rows` hold results in mm, MPa and MPa sqrt(m).

    Raises:
        InputError: The input as a whole is faulty, or `out` cannot be written.

    Example:
        >>> rows = [{"depth": 1}, {"depth": 2}]
        >>> done = gf.sweep(rows, shape="hole", half_width=1, jobs=1, cache=False)
        >>> [round(row["Kt"], 3) for row in done.rows]
        [3.0, 5.0]
    """
    settings = RunSettings(jobs, executor, cache, progress, timeout)
    carry = [carry] if isinstance(carry, str) else carry
    cases = Cases(source, keys, carry, sheet=sheet, encoding=encoding, decimal=decimal)
    return run_sweep(cases, out, settings)


def run_sweep(cases: Cases, out: str | Path | None, settings: RunSettings) -> Sweep:
    if out is not None:
        check_output(Path(out), cases.inputs)
    count = len(cases.table.rows)
    notes: dict[int, _Notes] = {}
    replies, reused = run_tasks(_all_tasks(cases, notes, settings.cache), count, settings)
    results = [_result(row, notes.get(i, _Notes("", []))) for i, row in enumerate(replies)]
    outputs = result_columns(results, any("fatigue" in row.kinds for row in notes.values()))
    headings = [column.heading for column in cases.table.columns]
    # Many tables label their rows under `case`, and that column keeps its name.
    titles = ["solved case" if name == "case" and name in headings else name for name in outputs]
    columns = (*input_columns(headings, titles), *titles)
    rows = tuple(
        dict(zip(columns, [*cases.echo(i), *map(result.get, outputs)], strict=True))
        for i, result in enumerate(results)
    )
    if warned := sum(bool(row["warnings"]) for row in rows):
        message = f"{warned} of {count} rows have a warning: see the column named warnings"
        warnings.warn(message, ResultWarning, stacklevel=3)
    statuses = zip(cases.table.row_numbers, (row["status"] for row in results), strict=True)
    return Sweep(
        columns,
        rows,
        {number: status for number, status in statuses if status != "ok"},
        tuple(columns[index] for index in cases.carried),
        reused,
        None if out is None else write_results(Path(out), columns, rows),
    )


def _all_tasks(
    cases: Cases, notes: dict[int, _Notes], cache: bool | str | Path
) -> Iterator[Sequence[Task] | str]:
    for index in range(len(cases.table.rows)):
        try:
            tasks, notes[index] = _tasks(cases, index, cache)
        except (InputError, ComputationError) as error:
            yield " ".join(str(error).split())
        except Exception as error:  # whatever one row does, the others go on
            yield " ".join(f"{type(error).__name__}: {error}".split())
        else:
            yield tasks


def _tasks(cases: Cases, index: int, cache: bool | str | Path) -> tuple[list[Task], _Notes]:
    row = cases.row(index)
    others = {*SETTINGS, *CRACK_KEYS} - set(map(canonical, row.shape.parameters))
    # An uncracked notch has no K, but its face_stress bears on the cracks that would start there.
    is_assessed = others & row.keys.keys() & CRACK_KEYS.keys()
    if is_assessed and "crack" not in row.keys and row.shape.drawing is None:
        others.add("face_stress")
    settings = {key: value for key, value in row.keys.items() if key in others}
    of_case = {key: value for key, value in row.keys.items() if key not in others}
    loaded = at_peak_loads(with_unit_load(of_case), settings)
    if settings.keys() & {"blocks", "history"} and not loaded.keys() & {*RESULTANTS, "half_length"}:
        loaded.pop("thickness", None)  # It is for their forces.
    case = make_case(row.shape, **loaded)
    solving = solve_task(case, *solve_settings(settings))
    commands = crack_commands(case, of_case | settings)
    of_fatigue = for_fatigue(settings) if commands else settings
    fatigue, caveats = fatigue_task(case, of_fatigue, row.file, cache)
    tasks = {"solve": solving} | ({"fatigue": fatigue} if fatigue else {})
    if commands:
        tasks["cracks"] = crack_task(commands, case, of_case, settings, row.file, cache)
    elif idle := sorted(settings.keys() & CRACK_KEYS.keys() - FATIGUE_KEYS.keys()):
        caveats.append(f"{', '.join(idle)}: not used without a crack or a load")
    if "face_stress" in settings and len(tasks) == 1:
        raise InputError("face_stress needs crack")
    beside = "; face_stress is in the assessment, and not in Kt" * ("face_stress" in settings)
    notes = _Notes(case.describe() + beside, [*row.caveats, *caveats], tuple(tasks))
    return list(tasks.values()), notes


def _result(replies: list[Reply], notes: _Notes) -> dict[str, Any]:
    """A row fails as a whole, so that a value in it can always be trusted."""
    parts, caveats = {}, notes.caveats
    for kind, reply in zip(notes.kinds, replies, strict=False):
        if isinstance(reply, str):
            return {"status": reply}
        parts[kind] = reply
        caveats = [*caveats, *reply.get("warnings", ()), *reply.get("estimates", ())]
    cracks = parts.get("cracks", {})
    read_elsewhere = {"phi", *(FATIGUE_KEYS if "fatigue" in parts else ())}  # phi is that of Y
    idle = [key for key in cracks.get("unread", ()) if key not in read_elsewhere]
    caveats += [f"{', '.join(idle)}: not used"] if idle else []
    cells = result_cells(
        *(shown_values(parts.get(kind, {})) for kind in ("solve", "fatigue", "cracks"))
    )
    cells |= {"units": units_in_use()} if is_converting() else {}
    warned = shown_text("; ".join(dict.fromkeys(caveats)))
    # A front's default factor may be a table or solves, so the row must say which.
    has_choice = "fatigue" in parts and "front" in parts["solve"]
    of_fatigue = f"fatigue: factor = {parts['fatigue']['factor']}" if has_choice else None
    words = "; ".join(filter(None, [notes.case, of_fatigue, cracks.get("case")]))
    return cells | {"status": "ok", "case": shown_text(words), "warnings": warned or None}
