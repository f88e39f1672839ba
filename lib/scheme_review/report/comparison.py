"""An example's last appendix: its results beside those that its source published."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

from scheme_review.exhibits.exhibit import TableCell, TableColumn, TableRow
from scheme_review.findings.words import plural, upper
from scheme_review.report.document import Block, Part, Traced, heading, terms
from scheme_review.review.formats import FORMATS, Format
from scheme_review.review.review import Review

SECTION = "published-comparison"
STATUSES = {
    "derived": ("Derived", "Follows from the printed inputs and the method."),
    "calibrated": (
        "Fitted",
        "Also needs a setting that the source does not print, which was fitted to its results.",
    ),
    "corrected": (
        "Corrected",
        "The source's formula appears to be in error. Checked against the usual method instead.",
    ),
    "stated": ("Stated", "Copied from the source into the inputs, so it tests nothing."),
}
LISTED = "The workings list each one. Nothing is claimed for any other figure in the source."
OUTCOMES = ("Matched", "Not matched", "Not counted")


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
    def agrees(self) -> bool:
        return abs(self.ours - self.expected) <= self.tolerance * (1 + 1e-9)

    @property
    def outcome(self) -> str:
        """A figure is matched only if it is computed, and comes to what the source printed."""
        matched, missed, uncounted = OUTCOMES
        if not self.agrees:
            return missed
        return uncounted if self.status in ("corrected", "stated") else matched

    @property
    def verdict(self) -> str:
        name = STATUSES.get(self.status, (upper(self.status),))[0]
        return name if self.agrees else f"{name}, not {'matched' if self.cell else 'computed'}"


def comparison_part(review: Review, figures: Mapping[str, Traced]) -> Part:
    compared, source = _comparisons(review, figures), review.description.source
    rows, left_out = list(compared.values()), source.left_out if source else {}
    misses = [row for row in rows if row.cell and not row.agrees]
    headlines = [
        (label, compared[key])
        for key, label in (source.headlines if source else {}).items()
        if key in compared and compared[key].cell
    ]
    blocks = [
        {"kind": "points", "items": [[{"text": point}] for point in _points(rows, bool(left_out))]},
        *([_headlines(headlines, review.description.currency)] if headlines else []),
        _counts(rows) | {"notes": [LISTED]},
        *([_listing("Figures that are not matched", misses)] if misses else []),
    ]
    if left_out:
        blocks += [heading("What is not compared"), terms(("Result", "Why"), left_out.items())]
    working = (_listing("Every published figure beside ours", rows),)
    return Part(SECTION, "Comparison with the published report", True, blocks, {}, working=working)


def _points(rows: list[Comparison], some_left_out: bool) -> list[str]:
    agreeing = Counter(row.status for row in rows if row.agrees)
    counts = {
        "Matched only after settings were fitted to the published results, which is weaker "
        "evidence": agreeing["calibrated"],
        "Different from print on purpose, where its formula appears to be in error, and not "
        "counted as matched": agreeing["corrected"],
        "Stated in the inputs and not computed, so not counted as matched": agreeing["stated"],
        "Outside the tolerance": sum(bool(row.cell) and not row.agrees for row in rows),
        "Not computed by this report": sum(not row.cell for row in rows),
    }
    return [
        f"Of {plural(len(rows), 'published figure')} listed for comparison, this report matches "
        f"{agreeing['derived']:,} from the printed inputs and the method alone, within rounding.",
        *(f"{words}: {count:,}." for words, count in counts.items() if count),
        *["Some of the source's results are left out of the comparison, as listed below."]
        * some_left_out,
    ]


def _comparisons(review: Review, figures: Mapping[str, Traced]) -> dict[str, Comparison]:
    compared, source = {}, review.description.source
    stated = source.stated if source else ()
    for key, row in review.tables["published"].to_dict("index").items():
        printed = row.get("printed", math.nan)
        compared[str(key)] = Comparison(
            str(key),
            *figures.get(str(key), Traced(math.nan, "")),
            row["expected"],
            printed if math.isfinite(printed) else row["expected"],
            row["tolerance"],
            "stated" if any(fnmatchcase(str(key), keys) for keys in stated) else row["status"],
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
            _words(row.verdict),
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
        label, meaning = STATUSES.get(status, (upper(status), ""))
        counts = (len(group), *(sum(row.outcome == each for row in group) for each in OUTCOMES))
        cells = [*(_figure(n, FORMATS["count"]) for n in counts), _words(meaning)]
        if group:
            rows.append(TableRow(label=label, style="total" * (group is compared), cells=cells))
    heads = ["Figures", *OUTCOMES, "Meaning"]
    return _table("Published figures, by the strength of the evidence", "Status", heads, rows)


def _listing(title: str, compared: Iterable[Comparison]) -> Block:
    rows = []
    for row in compared:
        shown = Format(0 if abs(row.expected) >= 1e4 else 1 if abs(row.expected) >= 100 else 5)
        figures = [_figure(value, shown) for value in (row.ours, row.expected, row.tolerance)]
        cells = [*figures, _words(row.verdict)]
        rows.append(TableRow(label=row.key, style="", cells=cells))
    table = _table(title, "Key", ["This report", "Expected", "Tolerance", "Status"], rows)
    return table | {"searchable": len(rows) > 20}


def _table(title: str, corner: str, heads: list[str], rows: list[TableRow]) -> Block:
    """Columns of figures, and then one of words."""
    columns = [TableColumn(label=h, unit="", letter="", numeric=h != heads[-1]) for h in heads]
    table = {"kind": "table", "title": title, "corner": corner, "columns": columns, "rows": rows}
    plain = {"notes": [], "searchable": False, "file": "", "figures": {}}
    return table | plain | {"cell": f"section-{SECTION}"}


def _figure(value: float, shown: Format) -> TableCell:
    if not math.isfinite(value):
        return _words("")
    return TableCell(text=shown(value), value=float(value), format=shown.spreadsheet, marked=False)


def _words(text: str) -> TableCell:
    return TableCell(text=text, value=None, format="", marked=False)
