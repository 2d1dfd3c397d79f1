"""Read a sweep's cases from a table, a TOML study or Python's mappings, into one form."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from geofactor.assessment.cracks.tables import TABLE_KEYS
from geofactor.errors import InputError, unknown_name
from geofactor.files import noting_files
from geofactor.meshes import Case, Shape
from geofactor.meshes.cases.front_keys import names_front
from geofactor.meshes.readers.stress_table import names_a_file
from geofactor.meshes.readers.toml_case import replaced_in
from geofactor.meshes.shapes.keys import KEYS, replaced_by
from geofactor.meshes.shapes.shape import FRONT_KEYS
from geofactor.names import canonical
from geofactor.scripts.unused_keys import warn_of_unused_keys, warn_unused
from geofactor.tables.header import read_heading
from geofactor.tables.numerals import Marks, is_numeral, plain, read_number, split_numeral
from geofactor.tables.table import MAX_COLUMNS, MAX_ROWS, Table, read_table
from geofactor.user_values import (
    bare_beside_others,
    bare_unit,
    kind_of,
    read_keys,
    read_value,
)

from .columns import KNOWN, WORDED, check_carried, check_shared, key_columns
from .named_files import MAY_NAME_FILES, Files
from .studies import read_study

Source = str | Path | Iterable[Mapping[str, Any] | Case]
Objects = dict[tuple[int, int], Any]  # by row and column: the values that are not text or numbers


@dataclass(frozen=True)
class Row:
    """One case, with its numbers in our units."""

    shape: Shape
    keys: dict[str, Any]
    file: Path | None  # that the shape came from
    caveats: tuple[str, ...] = ()


class Cases:
    """The rows of a sweep. A fault of the whole table is raised here, and a row's by `row`."""

    def __init__(
        self, source: Source, shared: Mapping[str, Any], carry: Sequence[str], **reading: Any
    ) -> None:
        self._files = Files()
        self._folder = Path(source).parent if isinstance(source, str | Path) else Path()
        is_study = isinstance(source, str | Path) and Path(source).suffix.lower() == ".toml"
        # Every file is read now, so that all inputs are known before anything is written.
        with noting_files() as self.inputs:
            shared = {key: value for key, value in shared.items() if value is not None}
            self._shared = read_keys(shared)
            self.table, self._objects = self._read(source, is_study, reading)
            shapes = self._shapes()
            own = {canonical(key) for each in shapes for key in each.shape.keys}
            # Only now are the shapes' own keys known, which may state units too.
            parameters = {k: v for each in shapes for k, v in each.shape.parameters.items()}
            self._shared_units: dict[str, str] = {}
            self._shared = {
                key: self._files.value(key, value, Path())
                for key, value in read_keys(shared, parameters, self._shared_units).items()
            }
            if not self._may_have_front(shapes):
                own -= set(FRONT_KEYS) - set(parameters)
            self.columns = key_columns(self.table, own, carry)
            for name in self.columns.keys() & set(MAY_NAME_FILES):
                for cell in set(self.table.texts(self.columns[name])):
                    with suppress(InputError):
                        self._files.value(name, cell, self._folder)
        self.carried = [i for i in range(len(self.table.columns)) if i not in self.columns.values()]
        check_shared(self._shared, own)
        warn_of_unused_keys("sweep", [*self._shared, *self.columns])
        if "units" in self.table.names and "units" not in map(canonical, carry):
            warn_unused(["the column units"], "put each unit in its heading, or give --units")
        for name in self._shared.keys() & self.columns.keys():
            if any(self.table.texts(self.columns[name])):
                raise InputError(f"{name} is given for every row and as a column: give one")
        for index in self.carried if is_study else ():  # a study has labels, but no spare numbers
            name = self.table.names[index]
            if name not in map(canonical, carry) and any(map(is_numeral, self.table.texts(index))):
                raise InputError(f"{source}: {unknown_name('key', name, sorted(own))}")
        given = {*self.columns, *self._shared, *(key for each in shapes for key in each.keys)}
        check_carried(self.table, self.carried, carry, own, given)

    def _read(
        self, source: Source, is_study: bool, reading: dict[str, Any]
    ) -> tuple[Table, Objects]:
        if is_study or not isinstance(source, str | Path):
            warn_unused((name for name in reading if reading[name]), "the cases are not a table")
        if not isinstance(source, str | Path):
            return _as_table("the cases", source)
        if not is_study:
            return read_table(source, KNOWN, **reading), {}
        # As for a single case, a flag overrides the file.
        replaced = replaced_by(self._shared)
        rows = read_study(Path(source), lambda key: read_heading(key, KNOWN).name in replaced)
        return _as_table(str(source), rows)

    def _may_have_front(self, shapes: list[Row]) -> bool:
        """If not, a column such as `phi` is the user's own, perhaps a diameter."""
        cells = (
            self.table.texts(self.table.names.index("front")) if "front" in self.table.names else []
        )
        is_named = any(canonical(cell) in KEYS["front"].choices for cell in cells)
        return (
            is_named
            or bool(self._shared.keys() & set(FRONT_KEYS))
            or any(names_front(each.shape, each.keys) for each in shapes)
        )

    def _shapes(self) -> list[Row]:
        """Each of the shapes in use, with its case file's keys."""
        if "shape" in self._shared:
            return [self._shape(0)]
        if "shape" not in self.table.names:
            key_columns(self.table, (), ())  # for its word on a misspelt heading
            raise InputError(f"{self.table.path} needs a column named shape, or give --shape")
        shapes = {}
        for row in range(len(self.table.rows)):
            with suppress(InputError):
                found = self._shape(row)
                shapes[id(found.shape), found.file] = found
        return list(shapes.values())

    def _shape(self, row: int) -> Row:
        if "shape" in self._shared:
            return Row(*self._files.shape(self._shared["shape"], Path()))
        index = self.table.names.index("shape")
        if not (cell := self.table.rows[row][index]):
            raise InputError("the shape is not given")
        spec = self._objects.get((row, index), cell if "." in cell else plain(cell))
        return Row(*self._files.shape(spec, self._folder))

    def row(self, row: int) -> Row:
        self.table.check_width(row)
        base = self._shape(row)
        texts = {canonical(k) for k, value in base.shape.parameters.items() if type(value) is str}
        keys, units = dict(self._shared), dict(self._shared_units)
        for name, index in self.columns.items():
            cell = self.table.rows[row][index]
            if not cell:
                continue
            if (row, index) in self._objects:
                keys[name] = read_value(name, self._objects[row, index])
                if name in TABLE_KEYS:
                    keys[name] = self._files.value(name, keys[name], self._folder)
            elif name in MAY_NAME_FILES and (name in WORDED or names_a_file(cell)):
                keys[name] = self._files.value(name, cell, self._folder)
            elif name == "near" and name not in texts:
                keys[name] = read_value(name, plain(cell), self.table.columns[index].unit)
            elif name in WORDED or name in texts:
                keys[name] = plain(cell)
            else:
                keys[name] = self._number(row, index, name)
                units[name] = self.table.unit(index, row)
        keys.pop("shape", None)
        replaced = replaced_in(base.shape, keys)
        stored = {key: value for key, value in base.keys.items() if key not in replaced}
        return Row(base.shape, stored | keys, base.file, tuple(bare_beside_others(units)))

    def _number(self, row: int, index: int, name: str) -> float:
        column, cell = self.table.columns[index], self.table.rows[row][index]
        if column.name != name:  # a parameter such as r_m, whose last word is no unit
            return read_number(cell, marks=self.table.marks)
        unit = self.table.unit(index, row) or bare_unit(name)
        return self.table.number(row, index, kind_of(name, unit), unit)

    def echo(self, row: int) -> list[Any]:
        """A row's cells for the output: keys as numbers in their column's unit, the rest text."""
        cells: list[Any] = [str(cell) or None for cell in self.table.rows[row]]
        for name, index in self.columns.items():
            parts = split_numeral(cells[index] or "")
            if parts and not parts[1] and name not in WORDED:
                with suppress(InputError):
                    number = read_number(self.table.rows[row][index], marks=self.table.marks)
                    cells[index] = int(number) if number % 1 == 0 and abs(number) < 1e15 else number
        return cells[: len(self.table.columns)]


def _as_table(name: str, source: Iterable[Mapping[str, Any] | Case]) -> tuple[Table, Objects]:
    given = [_as_mapping(row) for row in islice(source, MAX_ROWS + 1)]
    headings = list(dict.fromkeys(key for row in given for key in row))
    if not 1 <= len(given) <= MAX_ROWS or len(headings) > MAX_COLUMNS:
        raise InputError(f"{name}: must be 1 to {MAX_ROWS} rows, of at most {MAX_COLUMNS} keys")
    objects: Objects = {}

    def text(value: Any, place: tuple[int, int]) -> str:
        if value is None or isinstance(value, str | bool | Path):
            return "" if value is None else str(value).strip()
        if isinstance(value, Real):
            return str(int(value)) if isinstance(value, Integral) else repr(float(value))
        objects[place] = value
        if headings[place[1]] in TABLE_KEYS:
            return f"<{getattr(value, '__name__', 'table')}>"
        return getattr(value, "name", None) or getattr(value, "__name__", None) or str(value)[:200]

    rows = tuple(
        tuple(text(row.get(key), (i, j)) for j, key in enumerate(headings))
        for i, row in enumerate(given)
    )
    columns = tuple(read_heading(str(heading), KNOWN) for heading in headings)
    return Table(name, columns, rows, tuple(range(1, len(rows) + 1)), Marks()), objects


def _as_mapping(row: Mapping[str, Any] | Case) -> Mapping[str, Any]:
    if isinstance(row, Case):
        return {"shape": row.shape, **row.keys}
    if not isinstance(row, Mapping):
        raise InputError(f"a row must be a Case or a mapping of keys to values, not {row!r}")
    return row
