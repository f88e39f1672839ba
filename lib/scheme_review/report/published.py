"""An example's last appendix: its results beside those that its source published."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from scheme_review.exhibits.exhibit import TableCell, TableColumn, TableRow
from scheme_review.exhibits.formats import FORMATS, Format
from scheme_review.exhibits.words import plural, upper
from scheme_review.report.document import Block, Part, Traced, paragraph
from scheme_review.review.review import Review

ID = "section-published-comparison"
STATUSES = {
    "derived": "Follows from the printed inputs and the method.",
    "calibrated": "Also needs a parameter that the source does not print, which was fitted to "
    "its results. This is weaker evidence.",
    "corrected": "The source's formula appears to be in error, so the comparison is with the "
    "usual method's result.",
}


@dataclass(frozen=True)
class Comparison:
    """`ours` is NaN where the report has no such figure. `printed` is what the source shows."""

    key: str
    ours: float
    cell: str
    expected: float
    printed: float
    tolerance: float
    status: str

    @property
    def matches(self) -> bool:
        return abs(self.ours - self.expected) <= self.tolerance * (1 + 1e-9)


def published_part(review: Review, figures: Mapping[str, Traced]) -> Part:
    compared = _comparisons(review, figures)
    made = [row for row in compared.values() if row.cell]
    misses = [row for row in made if not row.matches]
    source, absent = review.description.source, len(compared) - len(made)
    matched = len(made) - len(misses)
    headlines = [
        (label, compared[key])
        for key, label in (source.headlines if source else {}).items()
        if key in compared and compared[key].cell
    ]
    points = [
        f"This report matches {f'{matched:,} of the' if misses or absent else 'all'} "
        f"{plural(len(compared), 'published figure')} compared, within the rounding of the "
        "printed inputs and results.",
        f"Figures outside that tolerance: {len(misses):,}." if misses else "",
        f"Figures that this report does not compute: {absent:,}." if absent else "",
    ]
    blocks = [
        {"kind": "points", "items": [[{"text": point}] for point in points if point]},
        paragraph(
            "The published results are used only for this comparison. The workings list every one."
        ),
        *([_headlines(headlines, review.description.currency)] if headlines else []),
        _counts(list(compared.values())),
        *([_listing("Figures that are not matched", misses)] if misses else []),
    ]
    working = (_listing("Every published figure beside ours", compared.values()),)
    return Part(ID, "Comparison with the published report", True, blocks, {}, working=working)


def _comparisons(review: Review, figures: Mapping[str, Traced]) -> dict[str, Comparison]:
    compared = {}
    for key, row in review.tables["published"].to_dict("index").items():
        printed = row.get("printed", math.nan)
        compared[str(key)] = Comparison(
            str(key),
            *figures.get(str(key), Traced(math.nan, "")),
            row["expected"],
            printed if math.isfinite(printed) else row["expected"],
            row["tolerance"],
            row["status"],
        )
    return compared


def _headlines(headlines: Sequence[tuple[str, Comparison]], currency: str) -> Block:
    rows = []
    for label, row in headlines:
        shown = _format(row.printed)
        cells = [
            _figure(row.ours, shown),
            _figure(row.printed, _as_printed(row.printed, shown)),
            _figure(row.ours - row.printed, replace(shown, signed=True)),
            _words(upper(row.status) + ("" if row.matches else ", not matched")),
        ]
        unit = "" if shown.unit is None else f" ({currency}{shown.unit})"
        rows.append(TableRow(label=label + unit, style="", cells=cells))
    heads = ["This report", "Published", "Difference", "Status"]
    return _table("Headline results beside the published ones", "", heads, rows)


def _format(size: float) -> Format:
    """A key does not say its unit, but its size does: a headline is money, a count or a rate."""
    if abs(size) >= 1e6:
        return replace(FORMATS["millions"], decimals=2)
    if abs(size) >= 10:
        return FORMATS["count"]
    return FORMATS["percent3" if abs(size) < 0.025 else "percent"]


def _as_printed(value: float, shown: Format) -> Format:
    """Without trailing zeros that would claim more precision than the source gave."""
    decimals = f"{value / shown.scale:.{shown.decimals}f}".partition(".")[2]
    return replace(shown, decimals=len(decimals.rstrip("0"))) if shown.suffix else shown


def _counts(compared: list[Comparison]) -> Block:
    groups = {
        status: [row for row in compared if row.status == status]
        for status in dict.fromkeys([*STATUSES, *(row.status for row in compared)])
    }
    rows = []
    for status, group in (groups | {"total": compared}).items():
        matched = sum(row.matches for row in group)
        counts = (len(group), matched, len(group) - matched)
        cells = [*(_figure(n, FORMATS["count"]) for n in counts), _words(STATUSES.get(status, ""))]
        if group:
            style = "total" if group is compared else ""
            rows.append(TableRow(label=upper(status), style=style, cells=cells))
    heads = ["Figures", "Matched", "Not matched", "Meaning"]
    return _table("Published figures, by the strength of the evidence", "Status", heads, rows)


def _listing(title: str, compared: Iterable[Comparison]) -> Block:
    rows = []
    for row in compared:
        shown = Format(0 if abs(row.expected) >= 1e4 else 1 if abs(row.expected) >= 100 else 5)
        result = "matched" if row.matches else "not matched" if row.cell else "not computed"
        figures = [_figure(value, shown) for value in (row.ours, row.expected, row.tolerance)]
        cells = [*figures, _words(f"{upper(row.status)}, {result}")]
        rows.append(TableRow(label=row.key, style="", cells=cells))
    table = _table(title, "Key", ["This report", "Expected", "Tolerance", "Status"], rows)
    return table | {"searchable": len(rows) > 20}


def _table(title: str, corner: str, heads: list[str], rows: list[TableRow]) -> Block:
    """Columns of figures, and then one of words."""
    columns = [TableColumn(label=h, unit="", letter="", numeric=h != heads[-1]) for h in heads]
    table = {"kind": "table", "title": title, "corner": corner, "columns": columns, "rows": rows}
    return table | {"notes": [], "searchable": False, "file": "", "figures": {}, "cell": ID}


def _figure(value: float, shown: Format) -> TableCell:
    if not math.isfinite(value):
        return _words("")
    return TableCell(text=shown(value), value=float(value), format=shown.spreadsheet, marked=False)


def _words(text: str) -> TableCell:
    return TableCell(text=text, value=None, format="", marked=False)
