"""A formula on a page, with its exports."""

from geofactor.errors import InputError
from geofactor.fits.catalogue.exports import arguments, export, export_kinds
from geofactor.fits.formulas.formula import Formula

from . import page


def formula_blocks(formula: Formula) -> list[page.Block]:
    blocks = [page.code(export(formula, "text"))]
    cells = ", ".join(f"{key} in {chr(65 + i)}2" for i, key in enumerate(arguments(formula)))
    titles = {"latex": "LaTeX", "python": "Python", "spreadsheet": f"Spreadsheet, with {cells}"}
    for kind in export_kinds(formula)[1:]:
        try:
            blocks.append(page.folded(titles[kind], page.code(export(formula, kind))))
        except InputError as error:
            blocks.append(page.paragraph(str(error)))
    return blocks
