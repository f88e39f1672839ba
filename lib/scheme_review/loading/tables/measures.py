"""What a table's labels say that it holds, and whether that is the use made of it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from datetime import date
from pathlib import PurePosixPath
from typing import Literal

from scheme_review.loading.cells.cells import Cell, Grid, same_text
from scheme_review.loading.cells.headers import role_of
from scheme_review.loading.cells.periods import MONTHS, month_of
from scheme_review.loading.cells.sheets import Sheet
from scheme_review.loading.cells.units import unit_in
from scheme_review.loading.tables.axes import NOT_ACCIDENT_YEARS
from scheme_review.review.description import Description
from scheme_review.review.problems import Problem

Measure = Literal[
    "payments",
    "incurred",
    "case_estimates",
    "claims_reported",
    "claims_closed",
    "claims_active",
    "count",
    "ratio",
    "other",
]
NAMES: dict[Measure, str] = {
    "payments": "payments",
    "incurred": "incurred cost",
    "case_estimates": "case estimates",
    "claims_reported": "numbers of claims reported",
    "claims_closed": "numbers of claims closed",
    "claims_active": "numbers of active claims",
    "count": "a count",
    "ratio": "ratios or averages",
    "other": "another amount",
}

BENEFITS = re.compile(
    r"\b(?:weekly|income|indemnity|medical|hospital|rehab\w*|legal|lump sums?|common law|deaths?"
    r"|impairment|redemptions?|commutations?|investigations?|expenses?|alae|dcc|allied health"
    r"|treatment|statutory|other)\b"
)
UNUSED: set[Measure] = {"count", "ratio", "other"}
NOT_GROUPS: tuple[set[Measure], ...] = ({"incurred"}, {"case_estimates"})

# Phrases in which a measure's word means something else.
_ASIDES = re.compile(
    r"\b(?:(?:paid|payment|incurred|report(?:ing)?|loss|claim) "
    r"(?:year|quarter|month|date|period|type)s?"
    r"|(?:year|quarter|month|date)s? (?:paid|incurred|reported|of \w+)|incurred but not \w+"
    r"|(?:net|gross) of .*|(?:ex|in)cl(?:ud\w+)? .*|open ended|page \d+|no claims? bonus)\b"
)
_SAYS = {
    name: re.compile(rf"\b(?:{words})\b")
    for name, words in {
        "ratio": r"severit\w+|averages?|avg|ratios?|rates?|factors?|[lc]dfs?|frequency|percent\w*"
        r"|per (?:\w+ )?claim|age to age|link|ata|net to gross|pattern|ppc[if]|ppac",
        "other": r"salvage|subrogation|ceded|recover(?:y|ies)|bulk|ibnr|ultimates?|posted|projected"
        r"|prem|premiums?|payroll|exposure|population",
        "count": r"counts?|cnt|numbers?|no of|num|nbr|claimants",
        "money": r"cost|costs|loss|losses|amounts?|amt|dollars|alae",
        "paid": r"paid|payments?|pmts?|payouts?|cumpaid|paidloss",
        "incurred": r"incurred|incur|inc loss|inc losses",
        "case": r"case|outstandings?|reserves?|estimates?|os|o s|ocr|oslr|rbns",
        "reported": r"reported|rptd",
        "notified": r"claims reported|notified|notifications|lodged|lodgements|new claims",
        "closed": r"closed|closures|finali[sz]ed|finali[sz]ations|settled",
        "active": r"open|active",
    }.items()
}
# Words that mark one of several accounts of the same figures: its basis, or its version.
USUAL_BASES = {"gross", "nominal", "unadjusted"}
_BASES = {*USUAL_BASES, "net", "ceded", "reinsurance", "real", "indexed", "inflated", "deflated"}
_VERSION = re.compile(
    r"adjusted|adj|old|new|copy|backup|bak|bk|spare|archived?|prior|previous|prev|last|draft|final"
    r"|orig|original|revised|superseded|updated|corrected|temp|tmp|test|v\d*|\d+"
)
_DATED = re.compile(
    r"\b(?:as (?:at|of)|valued|evaluated|(?:e?valuation|balance) date|at)\b[ :]*(?:at |as of )?"
    r"(\d{1,4}[-/. ]\d\d?[-/. ]\d{2,4}"
    r"|(?:\d\d?(?:st|nd|rd|th)?[ -])?[a-z]{3,9}\.?(?: \d\d?,)?[ -]\d{2,4})\b"
)
_YEAR_END = re.compile(
    rf"\b(?:years?|yrs?|ay|fy) (?:end(?:ing|ed|s)?|to)\b:? "
    rf"(?:\d\d?(?:st|nd|rd|th)? )?({'|'.join(MONTHS)})"
)
_BY_YEAR = re.compile(r"\b(?:policy|underwriting|uw|report) years?\b")


def words_of(text: str) -> str:
    """
    >>> words_of("CumPaidLoss_2024 ($000)")
    'cum paid loss 2024 000'
    """
    text = re.sub(r"(?<=[a-z])(?=[A-Z\d])", " ", text[:300].replace("#", " count "))
    return " ".join(re.findall(r"[^\W_]+", text.lower()))


def main_words(text: str) -> str:
    """Without phrases such as `payment year` or `excluding expenses`."""
    return " ".join(_ASIDES.sub(" ", words_of(text)).split())


def measures_in(text: str) -> set[Measure]:
    """What some words could be the name of. `Reported claims` may be a cost or a count.

    >>> measures_in("Case Incurred"), measures_in("Closed claim counts"), measures_in("Values")
    ({'incurred'}, {'claims_closed'}, set())
    """
    words = main_words(text)
    says = {name for name, pattern in _SAYS.items() if pattern.search(words)}
    if "ratio" in says:
        return {"ratio"}
    if "other" in says and not _pays_recoveries(words):
        return {"other"}
    money = bool(says & {"money", "paid", "incurred", "case"} or re.search("[$£€]", text))
    if "count" in says or (not money and says - {"reported"}):
        return _counted(says, words)
    found: set[Measure] = {"payments"} if "paid" in says else set()
    if says & {"incurred", "reported"}:
        return found | ({"incurred"} if money else {"incurred", "claims_reported"})
    if "case" in says:
        return (
            {"incurred"}
            if re.search(r"paid (?:plus )?(?:case|o ?s|outs)", words)
            else found | {"case_estimates"}
        )
    return found


def _pays_recoveries(words: str) -> bool:
    """Payments stay payments when the title goes on to say what has been taken off them."""
    return bool(re.search(r"\b(?:paid|payments?) .*\b(?:less|after|before|and)\b", words))


def _counted(says: set[str], words: str) -> set[Measure]:
    if "paid" in says or re.search(r"\b(?:nil|reopened|large)\b", words):
        return {"count"}
    if "closed" in says:
        return {"claims_closed"}
    return {"claims_active"} if says & {"active", "case"} else {"claims_reported"}


def variant_words(text: str) -> set[str]:
    """The words that mark one of several accounts of the same figures.

    >>> sorted(variant_words("Payments_net - Copy (2)"))
    ['2', 'copy', 'net']
    """
    return {word for word in words_of(text).split() if word in _BASES or _VERSION.fullmatch(word)}


def without_variants(name: str) -> str:
    """What the different accounts of the same figures have in common.

    >>> [without_variants(n) for n in ("weekly - Copy (2)", "net_weekly", "old_act", "type_2")]
    ['weekly', 'weekly', 'old_act', 'type_2']
    """
    words = re.findall(r"[^\W_]+", re.sub(r"\(\d+\)", "", name).lower())
    words = re.sub(r"\b((net|gross) of|(ex|in)cl\w*) .*", "", " ".join(words)).split()
    words = [word for word in words if word not in (*_BASES, "total")]
    while (
        words and not (words[-1].isdigit() and len(words[-1]) < 4) and _VERSION.fullmatch(words[-1])
    ):
        words.pop()
    return "_".join(words)


def use_of(name: str) -> Measure | None:
    """The measure that a triangle of this name must hold, where labels can tell."""
    name = name.removeprefix("current_values/").removeprefix("hindsight_")
    return next((m for m in NAMES if m not in UNUSED and f"{name}_".startswith(f"{m}_")), None)


def labels_of(sheet: Sheet, headings: list[Cell]) -> list[Cell]:
    """Whatever may name a table's figures, nearest first. `headings` end with the figures' own."""
    chosen = [cell for cell in sheet.rows[0] if is_measure(cell.text)] if sheet.rows else []
    own = [cell for cell in headings if not role_of(cell.value) or "(" in cell.text]
    file = Cell(Grid(sheet.grid.file, []), -1, 0, _file_label(PurePosixPath(sheet.grid.file).stem))
    return [*reversed(own), *chosen, *sheet.titles, file]


def _file_label(stem: str) -> str:
    """`payments_incurred` is no group of payments."""
    rest = re.sub(r"(?i)^payments_", "", stem)
    return rest if measures_in(rest) in NOT_GROUPS else stem


def is_measure(text: str) -> bool:
    """`Paid` in a column of measures is a label. A company called `Reserve Mutual` is not."""
    words = words_of(text).split()
    plain = {"cumulative", "cum", "incremental", "claim", "claims", "total", "gross", "net"}
    known = all(word in plain or any(p.search(word) for p in _SAYS.values()) for word in words)
    return known and bool(measures_in(text))


def stated_measure(labels: list[Cell]) -> tuple[Cell | None, set[Measure]]:
    """The nearest label that names a measure, narrowed by any further off."""
    named = [(cell, found) for cell in labels if (found := measures_in(cell.text))]
    if not named:
        return None, set()
    cell, found = named[0]
    for _, further in named[1:]:
        found = found & further or found
    return cell, found


def contradictions(
    sheet: Sheet, headings: list[Cell], name: str, description: Description
) -> Iterator[Problem]:
    """Labels at odds with the use made of a triangle, unless `despite` lists them."""
    labels, use = labels_of(sheet, headings), use_of(name)
    cell = next((cell for cell in labels if measures_in(cell.text)), None)
    doubts = []
    found = measures_in(cell.text) if cell else set()
    recovered = found == {"other"} == measures_in(name)  # A group may be of recoveries.
    if cell and use and use not in found and not recovered:
        what = " or ".join(NAMES[measure] for measure in NAMES if measure in found)
        doubts.append(
            (
                cell,
                f"suggests {what}, but the table is used as {NAMES[use]}",
                "Supply the right table",
            )
        )
    for heading, cell in zip(sheet.header, sheet.rows[0], strict=True):
        if "basis" in words_of(heading.text) and role_of(f"{cell.text} year") == "policy":
            doubts.append((cell, f"suggests {NOT_ACCIDENT_YEARS['policy']}", "Use accident years"))
    for cell in (*headings, *sheet.titles):
        doubts += [(cell, *doubt) for doubt in _other_doubts(sheet, cell, headings[0], description)]
    for cell, doubt, fix in doubts:
        if not any(same_text(label) in same_text(cell.text) for label in sheet.notes.despite):
            confirm = sheet.setting(f"despite: {_in_quotes(cell.text)}")
            yield cell.problem(
                f"{cell.quoted} {doubt}. {fix}. Only if the label is wrong: {confirm}."
            )


def _in_quotes(text: str) -> str:
    return '"' + " ".join(text.split())[:60].replace("\\", "\\\\").replace('"', '\\"') + '"'


def _other_doubts(
    sheet: Sheet, cell: Cell, corner: Cell, description: Description
) -> Iterator[tuple[str, str]]:
    valued = description.valuation_date
    beside = (
        [] if cell.row < 0 else [str(v) for v in cell.grid.rows[cell.row][cell.column + 1 :][:1]]
    )
    text = same_text(" ".join([cell.text, *beside * (cell in sheet.titles)])[:300])
    if (end := _YEAR_END.search(text)) and MONTHS.index(end[1]) + 1 != valued.month:
        yield f"has another year end than {valued.day} {valued:%B}", "Value it at its own year end"
    elif _other_date(text, valued, description.data_to or valued):
        fix = "Supply the figures at that date, or correct valuation_date"
        yield f"has another date than the valuation's, {valued}", fix
    by = (
        _BY_YEAR.search(text)
        if "accident" not in text and role_of(corner.value) != "accident"
        else None
    )
    if by:
        yield f"suggests {NOT_ACCIDENT_YEARS[role_of(by[0])]}", "Use data by accident year"
    declared = sheet.notes.unit
    unit = unit_in(cell.text) if cell in sheet.titles else None
    if declared in ("thousands", "millions") and unit not in (None, declared):
        yield f"suggests {unit}, but review.yml says {declared}", "Correct its unit"


def _other_date(text: str, *days: date) -> bool:
    if re.search("extract|print|prepar|run|export|generat|values|prices", text):
        return False  # The day of the download, or of the money.
    months = {month_of(found, days[0]) for found in _DATED.findall(text)} - {None}
    return bool(months) and not months & {(day.year, day.month) for day in days}
