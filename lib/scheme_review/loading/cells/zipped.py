"""A look inside an xlsx or ods file before calamine reads it.

calamine gives errors and unsaved formulas as blanks, ignores what a number's format says about
it, and sets aside memory for every cell up to the last. This finds all three.
"""

from __future__ import annotations

import io
import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from scheme_review.loading.cells import limits
from scheme_review.loading.cells.cells import UNSAVED, Broken, Percentage, Value, too_many_cells
from scheme_review.loading.cells.number_formats import as_formatted, as_shown
from scheme_review.review.problems import InputError, Problem

# What to use in place of calamine's value, by row and column.
Corrections = dict[tuple[int, int], Value]

BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}  # Those that matter here, by their number in xlsx.


@dataclass
class _Budget:
    """Counts what the sheets would take in memory, and stops at the limits."""

    file: str
    times: int
    cells: int = 0
    characters: int = 0
    height: int = 0
    width: int = 0

    def next_sheet(self) -> None:
        self.cells += self.height * self.width
        self.height = self.width = 0

    def reach(self, height: int, width: int, characters: int) -> None:
        self.height, self.width = max(self.height, height), max(self.width, width)
        self.characters += characters
        if self.cells + self.height * self.width > self.times * limits.CELLS:
            raise too_many_cells(self.file, self.times)
        if self.characters > self.times * limits.UNZIPPED_BYTES:
            raise _too_large(self.file, self.times)


def inspect_zipped(raw: bytes, shown: str, times: int) -> dict[str, Corrections]:
    """Refuse a workbook that is past the limits, and find each sheet's corrections."""
    with ZipFile(io.BytesIO(raw)) as book:
        if sum(part.file_size for part in book.infolist()) > times * limits.UNZIPPED_BYTES:
            raise _too_large(shown, times)
        if book.testzip():
            raise ValueError("A part is not what the workbook's index says it is.")
        return (_ods if "content.xml" in book.namelist() else _xlsx)(book, _Budget(shown, times))


def _too_large(shown: str, times: int) -> InputError:
    limit = times * limits.UNZIPPED_BYTES // limits.MEGABYTE
    message = f"Unzipped, it is larger than the limit of {limit} MB. Save the table on its own."
    return InputError(Problem(shown, "", message))


def _elements(
    book: ZipFile, part: str, *tags: str, times: int = 1
) -> Iterator[tuple[str, Element]]:
    """Each element with one of these tags, as it ends. Names lose their namespaces."""
    if part not in book.namelist():
        return
    held = 0  # The elements in memory.
    with book.open(part) as stream:
        for event, element in iterparse(stream, ("start", "end")):
            if held > times * limits.ELEMENTS:
                raise ValueError("The part has more elements than its cells could need.")
            if event == "start":
                held += 1
                continue
            element.tag = element.tag.rpartition("}")[2]
            element.attrib = {key.rpartition("}")[2]: text for key, text in element.items()}
            if element.tag in tags:
                yield element.tag, element
                held -= sum(1 for _ in element.iter()) - 1
                element.clear()


def _xlsx(book: ZipFile, budget: _Budget) -> dict[str, Corrections]:
    parts = {
        link.get("Id"): posixpath.join("/xl", link.get("Target", "")).lstrip("/")
        for _, link in _elements(book, "xl/_rels/workbook.xml.rels", "Relationship")
    }
    sheets, uncalculated = {}, False
    for tag, element in _elements(book, "xl/workbook.xml", "sheet", "calcPr"):
        if tag == "sheet":
            sheets[element.attrib["name"]] = parts[element.get("id")]
        else:  # Programs that write formulas without working them out set this, and store 0.
            uncalculated = element.get("fullCalcOnLoad") in ("1", "true")
    shared = _elements(book, "xl/sharedStrings.xml", "si", times=budget.times)
    lengths, formats = [len("".join(text.itertext())) for _, text in shared], _formats(book)
    found: dict[str, Corrections] = {}
    for name, part in sheets.items():
        budget.next_sheet()
        found[name] = {}
        for row, column, cell in _xlsx_cells(book, part, budget.times):
            stored = cell.findtext("v") or ""
            length = lengths[int(stored)] if stored and cell.get("t") == "s" else 0
            budget.reach(row + 1, column + 1, length)
            if (correction := _xlsx_correction(cell, formats, uncalculated)) is not None:
                found[name][row, column] = correction
    return found


def _formats(book: ZipFile) -> dict[str, str]:
    """The number format of each cell style, by the style's number."""
    codes, styles = dict(BUILT_IN_FORMATS), []
    for tag, element in _elements(book, "xl/styles.xml", "numFmts", "cellXfs"):
        if tag == "numFmts":
            codes |= {each.get("numFmtId", ""): each.get("formatCode", "") for each in element}
        else:
            styles = [style.get("numFmtId", "") for style in element]
    return {str(number): codes.get(style, "") for number, style in enumerate(styles)}


def _xlsx_cells(book: ZipFile, part: str, times: int) -> Iterator[tuple[int, int, Element]]:
    """The cells in use. A row or cell that gives no address follows the one before."""
    book.getinfo(part)  # A sheet that cannot be found here must not go on to calamine unseen.
    row = -1
    for _, line in _elements(book, part, "row", times=times):
        row, column = int(line.get("r", row + 2)) - 1, -1
        for cell in line.iterfind("c"):
            column += 1
            if address := re.fullmatch(r"([A-Z]+)(\d+)", cell.get("r", "").upper()):
                letters = enumerate(reversed(address[1]))
                column = sum((ord(letter) - 64) * 26**place for place, letter in letters) - 1
                row = int(address[2]) - 1
            if len(cell):
                yield row, column, cell


def _xlsx_correction(cell: Element, formats: dict[str, str], uncalculated: bool) -> Value | None:
    stored, kind = cell.findtext("v") or "", cell.get("t", "n")
    if kind == "e":
        return Broken(stored or "an error")
    unsaved = (not stored and kind != "str") or (uncalculated and stored == "0")
    if unsaved and cell.find("f") is not None:
        return UNSAVED
    number_format = formats.get(cell.get("s", "0"), "")
    return as_formatted(float(stored), number_format) if stored and kind == "n" else None


def _ods(book: ZipFile, budget: _Budget) -> dict[str, Corrections]:
    found: dict[str, Corrections] = {}
    corrections: Corrections = {}
    row = 0
    for tag, element in _elements(book, "content.xml", "table-row", "table", times=budget.times):
        if tag == "table":
            found[element.attrib["name"]], corrections, row = corrections, {}, 0
            budget.next_sheet()
            continue
        rows = range(row, row := row + int(element.get("number-rows-repeated", 1)))
        column = 0
        for cell in element:
            columns = range(column, column := column + int(cell.get("number-columns-repeated", 1)))
            if len(cell) or {"value-type", "value", "formula"} & set(cell.attrib):
                shown = "".join(text for line in cell.iterfind("p") for text in line.itertext())
                length = len(shown) + len(cell.get("string-value", ""))
                length += sum(int(spaces.get("c", 1)) for spaces in cell.iter("s"))
                budget.reach(row, column, length * len(rows) * len(columns))
                if (correction := _ods_correction(cell, shown)) is not None:
                    corrections |= {(i, j): correction for i in rows for j in columns}
    return found


def _ods_correction(cell: Element, shown: str) -> Value | None:
    kind = cell.get("value-type")
    if kind == "error" or (cell.get("formula") and re.match(r"#[A-Z]|Err:", shown)):
        return Broken(shown or "an error")
    if cell.get("formula") and kind is None and not len(cell):
        return UNSAVED
    if kind not in ("float", "currency", "percentage") or "value" not in cell.attrib:
        return None
    number = float(cell.attrib["value"])
    return Percentage(number) if kind == "percentage" else as_shown(number, shown)
