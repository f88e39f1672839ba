"""Read a workbook's values and formulas, change its inputs, and have LibreOffice calculate it."""

import re
import subprocess
from zipfile import ZipFile

from python_calamine import CalamineWorkbook
from xlsxwriter.utility import xl_rowcol_to_cell

from scheme_review.workbook.write import write_workbook


def written(path, review, tables=()):
    write_workbook(path, review, tables)
    return path


def sheets_of(path):
    """Each sheet's saved values, as rows."""
    with CalamineWorkbook.from_path(path) as book:
        return {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
        }


def parts_of(path):
    with ZipFile(path) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def formulas_of(path):
    cell = re.compile(r'<c r="(\w+)"[^>]*><f>([^<]*)</f>')
    return {(part, at): f for part, xml in parts_of(path).items() for at, f in cell.findall(xml)}


def row_of(rows, *labels):
    """The row that is reached by going down the first column to each label in turn."""
    row = -1
    for label in labels:
        row = [cells[0] for cells in rows].index(label, row + 1)
    return row


def provision_in(sheets, portfolio):
    rows = sheets[f"{portfolio.replace('_', ' ').capitalize()} summary"]
    return rows[row_of(rows, "Provision")][1]


def premium_in(sheets, portfolio, label="Premium rate"):
    rows = sheets[f"{portfolio.capitalize()} premium"]
    return rows[row_of(rows, label)][1]


def without_results(source, target, changes=()):
    """Copy a workbook without the values of its formulas, so that they have to be calculated.

    A change is a sheet, the labels that lead to a row, a column and the number to type there.
    """
    parts, sheets = parts_of(source), sheets_of(source)
    for sheet, labels, column, number in changes:
        part = f"xl/worksheets/sheet{list(sheets).index(sheet) + 1}.xml"
        at = xl_rowcol_to_cell(row_of(sheets[sheet], *labels), column)
        typed = f'<c r="{at}"><v>{number}</v></c>'
        parts[part], found = re.subn(f'<c r="{at}".*?</c>', typed, parts[part])
        assert found == 1
    with ZipFile(target, "w") as archive:
        for name, xml in parts.items():
            archive.writestr(name, re.sub(r"</f><v>[^<]*</v>", "</f>", xml))
    return target


def recalculate(paths, folder):
    """Each workbook's sheets as LibreOffice calculates them."""
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", folder]
    subprocess.run([*command, *paths], check=True, capture_output=True, timeout=600)
    return [sheets_of(folder / path.name) for path in paths]
