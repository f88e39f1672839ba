"""Workbooks: xlsx, ods and the older xls."""

from __future__ import annotations

import io
from collections.abc import Iterator
from datetime import date, datetime, time

from scheme_review.loading.cells import limits
from scheme_review.loading.cells.cells import Broken, Grid, Value, tidy, too_many_cells
from scheme_review.loading.cells.number_formats import as_formatted
from scheme_review.loading.cells.zipped import Corrections, inspect_zipped
from scheme_review.review.problems import InputError, Problem, suggestion

ZIP = b"PK\x03\x04"
COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


def is_workbook(raw: bytes) -> bool:
    return raw.startswith((ZIP, COMPOUND_FILE))


def read_workbook(raw: bytes, shown: str, wanted: str | None, times: int = 1) -> list[Grid]:
    """The sheet that is `wanted`, or else every visible sheet that has something on it.

    `times` multiplies the limits on its size, for claim records.
    """
    try:
        sheets = list((_zipped if raw.startswith(ZIP) else _binary)(raw, shown, times))
    except (InputError, KeyboardInterrupt, SystemExit, ImportError, MemoryError):
        raise
    except BaseException as error:  # Damage can raise anything, even a panic from Rust.
        message = "This workbook is damaged or has a password. Open it and save a plain copy."
        raise InputError(Problem(shown, "", message)) from error
    if wanted is None:
        return [g for g, visible in sheets if visible and any(v != "" for r in g.rows for v in r)]
    if named := [g for g, _ in sheets if g.sheet.strip().lower() == wanted.strip().lower()]:
        return named[:1]
    hint = suggestion(wanted, (grid.sheet for grid, _ in sheets))
    raise InputError(Problem(shown, "", f"It has no sheet '{wanted}', as review.yml says. {hint}"))


def _zipped(raw: bytes, shown: str, times: int) -> Iterator[tuple[Grid, bool]]:
    # Imported here, so that a review kept in CSV files does not wait for it.
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    corrections = inspect_zipped(raw, shown, times)
    book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
    for sheet in book.sheets_metadata:
        if sheet.typ == SheetTypeEnum.WorkSheet:
            stored = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            rows = [[_value(value) for value in row] for row in stored]
            _correct(rows, corrections[sheet.name])
            yield Grid(shown, rows, sheet.name), sheet.visible == SheetVisibleEnum.Visible


def _correct(rows: list[list[Value]], corrections: Corrections) -> None:
    for (row, column), value in corrections.items():
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = value


def _binary(raw: bytes, shown: str, times: int) -> Iterator[tuple[Grid, bool]]:
    """calamine reads these too, but gives an error cell as a blank."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=raw,
        logfile=io.StringIO(),
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
    )

    def value(cell: xlrd.sheet.Cell) -> Value:
        match cell.ctype:
            case xlrd.XL_CELL_ERROR:
                return Broken(xlrd.error_text_from_code[cell.value])
            case xlrd.XL_CELL_DATE:
                return _value(xlrd.xldate_as_datetime(cell.value, book.datemode))
            case xlrd.XL_CELL_BOOLEAN:
                return _value(bool(cell.value))
            case xlrd.XL_CELL_NUMBER:
                shape = book.format_map.get(book.xf_list[cell.xf_index].format_key)
                marked = as_formatted(cell.value, shape.format_str if shape else "")
                return float(cell.value) if marked is None else marked
        return _value(cell.value)

    cells = 0
    for sheet in map(book.sheet_by_index, range(book.nsheets)):
        if (cells := cells + sheet.nrows * sheet.ncols) > times * limits.CELLS:
            raise too_many_cells(shown, times)
        rows = [[value(cell) for cell in row] for row in sheet.get_rows()]
        yield Grid(shown, rows, sheet.name), not sheet.visibility


def _value(stored: object) -> Value:
    if isinstance(stored, bool):
        return str(stored).upper()
    if isinstance(stored, int | float):
        return float(stored)
    if isinstance(stored, datetime) and stored.time() == time():
        stored = stored.date()
    return stored.isoformat() if isinstance(stored, date) else tidy(str(stored))
