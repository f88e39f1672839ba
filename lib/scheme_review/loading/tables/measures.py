"""The words for what a triangle holds, and for different accounts of the same figures."""

from __future__ import annotations

import re
from typing import Literal

Measure = Literal[
    "payments",
    "incurred",
    "case_estimates",
    "claims_reported",
    "claims_closed",
    "claims_active",
    "count",
    "ratio",
    "ultimate",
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
    "ultimate": "incurred cost with IBNR, which gives no case estimates",
    "other": "another amount",
}

BENEFITS = re.compile(
    r"\b(?:weekly|income|indemnity|medical|hospital|rehab\w*|legal|lump sums?|common law|deaths?"
    r"|impairment|redemptions?|commutations?|investigations?|expenses?|alae|dcc|allied health"
    r"|treatment|statutory|other)\b"
)
UNUSED: set[Measure] = {"count", "ratio", "ultimate", "other"}
NOT_GROUPS: tuple[set[Measure], ...] = ({"incurred"}, {"case_estimates"})

# Phrases in which a measure's word means something else.
_ASIDES = re.compile(
    r"\b(?:(?:paid|payment|incurred|report(?:ing)?|loss|claim) "
    r"(?:year|quarter|month|date|period|type)s?"
    r"|(?:year|quarter|month|date)s? (?:paid|incurred|reported|of \w+)|incurred but not \w+"
    r"|(?:outstanding(?: claims?)?|reserves?|premiums?(?: rates?)?|rates?)(?: liabilit\w+)? "
    r"(?:valuation|review|report|study|analysis|liabilit\w+)|(?:valuation|review|study) of .*"
    r"|(?:net|gross) of .*|(?:ex|in)cl(?:ud\w+)? .*|open ended|page \d+|no claims? bonus"
    r"|(?:(?<=loss )|(?<=losses )|(?<=claims ))(?:and |plus )?(?:alae|dcc)"
    r"|(?:(?<=loss )|(?<=losses )|(?<=claims ))and (?:\w+ ){0,4}expenses?)\b"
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


def words_of(text: str) -> str:
    """
    >>> words_of("CumPaidLoss_2024 ($000)")
    'cum paid loss 2024 000'
    """
    text = re.sub("^#(?=.*:)", "", text[:300])  # A comment, as in `# Source: Finance`.
    text = re.sub(r"(?<=[a-z])(?=[A-Z\d])", " ", text.replace("#", " count "))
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
        added = re.search(r"paid (?:plus )?(?:case|o ?s|outs)", words)
        return {"incurred"} if added else found | {"case_estimates"}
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
    while words and _VERSION.fullmatch(words[-1]) and not re.fullmatch(r"\d{1,3}", words[-1]):
        words.pop()
    return "_".join(words)


def use_of(name: str) -> Measure | None:
    """The measure that a triangle of this name must hold, where labels can tell."""
    name = name.removeprefix("current_values/").removeprefix("hindsight_")
    return next((m for m in NAMES if m not in UNUSED and f"{name}_".startswith(f"{m}_")), None)


def is_measure(text: str) -> bool:
    """`Paid` in a column of measures is a label. A company called `Reserve Mutual` is not."""
    words = words_of(text).split()
    plain = {"cumulative", "cum", "incremental", "claim", "claims", "total", "gross", "net"}
    known = all(word in plain or any(p.search(word) for p in _SAYS.values()) for word in words)
    return known and bool(measures_in(text))
