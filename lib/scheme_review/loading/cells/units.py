"""Units, such as thousands, as titles and headings write them."""

from __future__ import annotations

import re

from scheme_review.loading.cells.numbers import CURRENCY

# Largest first, because $'000,000 starts as $'000 does.
UNITS = {"billions": 10**9, "millions": 10**6, "thousands": 1_000, "hundreds": 100, "units": 1}
SHORT = {
    "billions": "bn|bln|bil|mrd|billions?",
    "millions": "m|mm|mn|mln|mio|mill?s?|millions?",
    "thousands": "k|thous?|tsd|thousands?",
    "hundreds": "hundreds",
}
SIGN = r"(?:[$£€¥]|(?:AUD|NZD|USD|CAD|GBP|EUR)\b)"
# Not after a number other than a year, so that 500 k€ and $500 000 are amounts.
NO_AMOUNT = r"(?<![\w,.])(?:(?<!\d[ '’])|(?<=\b(?:19|20)\d\d ))"
END = rf"{SIGN}?(?![\w$]|[,.'’]\d)"


def _pattern(unit: str) -> re.Pattern[str]:
    short, zeros = f"(?:{SHORT[unit]})", "[,.'’ ]?".join(f"{UNITS[unit]:,}".split(",")[1:])
    currency = rf"(?<![a-z]){CURRENCY}|\$"
    forms = [rf"(?:{currency}) ?['’‘]?{short}{END}", rf"[(\[] ?(?:in )?{short}\.? ?[)\]]"]
    if unit == "hundreds":  # Elsewhere the word is too common to mean a unit.
        forms += [r"\bin hundreds\b", r"\$ ?['’]00s?\b", r"[(\[](?:in )?\$?(?:00'?s?|100'?s)[)\]]"]
        return re.compile("|".join(forms), re.IGNORECASE)
    one, word = f"1[,.'’ ]?{zeros}", unit.removesuffix("s")
    forms += [
        rf"\b(?:{unit}|in {word})\b",
        rf"{NO_AMOUNT}{short}\.? ?(?:{SIGN}|dollars|euros|pounds)(?! ?\d)",  # k€
        rf"(?:{NO_AMOUNT}|{currency}){zeros}(?:['’]?s)?{END}",  # $'000
        rf"{NO_AMOUNT}{one}['’]?s\b",  # $1,000s
        rf"{NO_AMOUNT}[x×] ?{CURRENCY}? ?{one}{END}",  # x 1,000
        rf"{NO_AMOUNT}(?:in|units? of) {CURRENCY} ?(?:{one}|1 ?{short}){END}",  # in $1000
        rf"(?:[(\[]|{NO_AMOUNT}in ){CURRENCY}? ?{one} ?{SIGN}? ?(?:[)\]]|$)",  # ($1,000)
        *{"thousands": [r"\bT(?:EUR|USD|€)"], "billions": [rf"{SIGN} ?b{END}"]}.get(unit, []),
    ]
    return re.compile("|".join(forms), re.IGNORECASE)


PATTERNS = {unit: _pattern(unit) for unit in SHORT}


def unit_in(text: str) -> str | None:
    """
    >>> unit_in("Paid ($'000)"), unit_in("All in millions"), unit_in("Over $1m, or $500,000")
    ('thousands', 'millions', None)
    """
    text = text[:1000].replace("_", " ")
    return next((unit for unit, pattern in PATTERNS.items() if pattern.search(text)), None)


def is_currency(text: str) -> bool:
    return bool(re.fullmatch(rf"\(?{CURRENCY}\)?", text))
