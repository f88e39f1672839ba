"""Save rows the ways that people do, and read them back as a review would."""

import csv
import io
from datetime import date

import numpy as np
import pytest

from made import DESCRIPTION, write_review
from scheme_review.loading.folder import open_folder, read_review
from scheme_review.review.problems import InputError

PAID = "data/insurers/payments_total"

TRIANGLE = [
    ["accident_year", 0, 1, 2],
    [2022, 2000, 1000, -500],
    [2023, 4000, 0, ""],
    [2024, 6000.5, "", ""],
]
# The same by financial year, which is how a triangle holds it.
CELLS = {2022: [2000, None, None], 2023: [4000, 1000, None], 2024: [6000.5, 0, -500]}


def text_of(rows, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue()


def xlsx(formats=None, **sheets):
    import openpyxl

    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if value == "" else value for value in row])
        for address, shape in (formats or {}).items():
            sheet[address].number_format = shape
    book.save(file)
    return file.getvalue()


def xls(formats=None, **sheets):
    import xlwt

    book, file = xlwt.Workbook(), io.BytesIO()
    as_date = xlwt.easyxf(num_format_str="dd/mm/yyyy")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for i, row in enumerate(rows):
            for j, value in enumerate(row):
                if value == "#DIV/0!":
                    sheet.row(i).set_cell_error(j, value)
                elif shape := (formats or {}).get(f"{chr(ord('A') + j)}{i + 1}"):
                    sheet.write(i, j, value, xlwt.easyxf(num_format_str=shape))
                elif value != "":
                    sheet.write(i, j, value, *[as_date] * isinstance(value, date))
    book.save(file)
    return file.getvalue()


def ods(**sheets):
    from odf.opendocument import OpenDocumentSpreadsheet
    from odf.table import Table, TableRow

    book, file = OpenDocumentSpreadsheet(), io.BytesIO()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(table := Table(name=name))
        for row in rows:
            table.addElement(line := TableRow())
            for value in row or [""]:
                line.addElement(_ods_cell(value))
    book.write(file)
    return file.getvalue()


def _ods_cell(value):
    """A dict gives the cell's attributes, with its text under `shown`."""
    from odf.table import TableCell
    from odf.text import P

    if isinstance(value, dict):
        about = dict(value)
    elif value == "#DIV/0!":
        about = {"formula": "of:=1/0", "valuetype": "string", "stringvalue": "", "shown": value}
    elif isinstance(value, str):
        about = {"valuetype": "string", "shown": value} if value else {}
    elif isinstance(value, date):
        about = {"valuetype": "date", "datevalue": value.isoformat()}
    else:
        about = {"valuetype": "float", "value": value, "shown": str(value)}
    shown = about.pop("shown", None)
    cell = TableCell(**about)
    if shown:
        cell.addElement(P(text=shown))
    return cell


WORKBOOKS = {"xlsx": xlsx, "xls": xls, "ods": ods}


def read(folder, file, content, settings="", valuation_date="2024-06-30"):
    """A review with this one data file (rows, text or bytes), and its warnings."""
    description = DESCRIPTION.replace("2024-06-30", valuation_date) + settings
    others = {f"{PAID}.csv": None, "data/insurers/claims_reported.csv": None}
    write_review(folder, None, others, description)
    content = text_of(content) if isinstance(content, list) else content
    (folder / file).parent.mkdir(parents=True, exist_ok=True)
    (folder / file).write_bytes(content.encode() if isinstance(content, str) else content)
    opened = open_folder(folder)
    review = read_review(opened)
    opened.findings.stop_on_errors()
    return review, [str(warning) for warning in opened.findings.warnings]


def paid(folder, content, notes="", ending="csv", warning=None, settings="", **kwargs):
    """The payments triangle, with just the one warning expected, or none."""
    settings += f"files: {{insurers/payments_total: {{{notes}}}}}\n" if notes else ""
    review, warnings = read(folder, f"{PAID}.{ending}", content, settings, **kwargs)
    assert [warning in each for each in warnings] == [True] if warning else not warnings, warnings
    return review.insured.triangles["payments_total"]


def cells_of(triangle):
    rows = zip(triangle.cells.index, triangle.cells.to_numpy().tolist(), strict=True)
    return {year: [None if np.isnan(cell) else cell for cell in row] for year, row in rows}


def changed(rows, **values):
    """Rows with some cells replaced, by address."""
    rows = [list(row) for row in rows]
    for address, value in values.items():
        rows[int(address[1:]) - 1][ord(address[0]) - ord("A")] = value
    return rows


def refusal(action, *args, **kwargs):
    with pytest.raises(InputError) as caught:
        action(*args, **kwargs)
    return str(caught.value)
