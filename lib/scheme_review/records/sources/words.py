"""What the words in a column of types or statuses usually mean."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

STATUSES = {
    "closed": r"c|f|cl|cls|clsd|fin|.*\b(re-?)?(closed?|final|finali[sz]ed|settled|inactive)\b.*"
    r"|(denied|declined|rejected|withdrawn|void|cancell?ed)\b.*",
    "open": r"o|r|op|ro|reop|(re-?\s?)?open(ed)?\b.*|active|ongoing|pending|current|new",
}
ASKS = {"closed": "clos|final", "open": "open"}
ANSWERS = dict.fromkeys(("y", "yes", "true", "1"), True) | dict.fromkeys(
    ("n", "no", "false", "0"), False
)


def status_of(text: str, header: str = "") -> str | None:
    """A yes or a no answers its column's `header`, such as Is closed.

    >>> [status_of(text) for text in ("Re-opened", "C", "Closed - no payment", "Not closed", "X")]
    ['open', 'closed', 'closed', None, None]
    """
    text = text.lower().replace("_", " ")
    asked = [name for name, word in ASKS.items() if re.search(word, header.lower())]
    if len(asked) == 1 and text in ANSWERS:
        return "closed" if ANSWERS[text] == (asked == ["closed"]) else "open"
    found = [name for name, pattern in STATUSES.items() if re.fullmatch(pattern, text)]
    return found[0] if len(found) == 1 and not re.search(r"\b(not|pending) ", text) else None


def group_names(types: Iterable[str]) -> dict[str, str]:
    """A valid group name for each payment type. Types that differ only in case share one.

    >>> list(group_names(["Légal fees", "01", "A+", "A-", "a+", "Total"]).values())
    ['legal_fees', 'type_01', 'a', 'a_2', 'a', 'type_total']
    """
    types, names = list(types), dict[str, str]()
    for folded in dict.fromkeys(text.casefold() for text in types):
        letters = unicodedata.normalize("NFKD", folded).encode("ascii", "ignore").decode()
        stem = "_".join(re.findall("[a-z0-9]+", letters))[:40].rstrip("_")
        stem = stem if stem[:1].isalpha() and stem != "total" else f"type_{stem}".rstrip("_")
        choices = (stem if n == 1 else f"{stem}_{n}" for n in range(1, len(types) + 1))
        names[folded] = next(name for name in choices if name not in names.values())
    return {text: names[text.casefold()] for text in types}
