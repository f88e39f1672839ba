"""SQL that reads a saved column as text, a date or an amount, or as null if it is not one."""

from __future__ import annotations

from scheme_review.records.columns import Kind
from scheme_review.records.engines.engine import Engine

# Exact, so that totals tie on any engine and in any order. Some extracts hold parts of a cent.
MONEY = "DECIMAL(18, 6)"
SQL_TYPES = {"text": "STRING", "date": "DATE", "amount": MONEY}
WHOLE_NUMBERS = {"TINYINT", "SMALLINT", "INTEGER", "BIGINT", "UTINYINT", "USMALLINT", "UINTEGER"}
FRACTIONS = ("FLOAT", "DOUBLE", "DECIMAL")

_BLANKS = "('', 'NA', 'N/A', 'NaT', 'NULL', 'null')"

# A time in UTC may fall on another day than it did locally, unless it is the midnight that stands
# for a plain date. With any other offset, the day as written is the local one.
UTC = " ?(Z|UTC|GMT|[+-]00(:?00)?)"
CLOCK = "[0-9]{1,2}:[0-9]{2}(:[0-9]{2}([.][0-9]+)?)?"
_LOCAL = "( ?[AP]M| ?[+-][0:]*[1-9][0-9:]*)?"
_TIME = f"[ T]({CLOCK}{_LOCAL}|0?0:00(:00([.]0+)?)?{UTC})$"

# Amounts, as tables take them. The engines differ over backslashes, so use none.
_SPACES = " \xa0\u202f\u2009"
_GAPS = f"{_SPACES}'’"
_MINUS = "[-−–—‐‑]"
_PAD = f"([{_SPACES}£€¥]|[A-Z]{{0,3}}[$]|AUD|NZD|USD|CAD|GBP|EUR)*"
_NIL = f"^{_PAD}({_MINUS}{{1,2}}|[Nn][Ii][Ll]){_PAD}$"


def is_given(column: str, saved_as: str) -> str:
    """Whether a date or amount has been filled in."""
    if saved_as == "VARCHAR":
        return f"coalesce(trim({column}) NOT IN {_BLANKS}, false)"
    return f"{column} IS NOT NULL"


def is_saved_as_date(saved_as: str) -> bool:
    return saved_as.startswith(("DATE", "TIMESTAMP"))


def as_text(column: str, saved_as: str) -> str:
    if saved_as in WHOLE_NUMBERS:
        return f"CAST({column} AS STRING)"
    if saved_as.startswith(FRACTIONS):  # A column of codes with a blank is often saved so.
        whole = f"CAST(try_cast({column} AS BIGINT) AS STRING)"
        return (
            f"CASE WHEN {column} = round({column}) THEN {whole} ELSE CAST({column} AS STRING) END"
        )
    return f"nullif(trim(CAST({column} AS STRING)), '')"


def as_date(engine: Engine, column: str, saved_as: str, format: str) -> str:
    if is_saved_as_date(saved_as):
        day = f"CAST({column} AS DATE)"
        # With a time zone, only midnight in UTC leaves no doubt about which day was meant.
        zoned = saved_as.endswith("TIME ZONE")
        return f"CASE WHEN {column} = CAST({day} AS TIMESTAMP) THEN {day} END" if zoned else day
    text = as_text(column, saved_as)
    tidied = f"regexp_replace({text}, '{_TIME}', '')"
    day = f"coalesce({engine.date(text, format)}, {engine.date(tidied, format)})"
    eight = f" AND length({tidied}) = 8" if format == "YYYYMMDD" else ""
    return f"CASE WHEN year({day}) >= 1000{eight} THEN {day} END"


def as_amount(column: str, saved_as: str, decimal: str) -> str:
    """Besides plain numbers, text may be like `$1,234.50`, `(1 234)`, `5-` or `$ -` for nil."""
    if saved_as in WHOLE_NUMBERS or saved_as.startswith(FRACTIONS):
        return f"try_cast({column} AS {MONEY})"
    text, comma = f"CAST({column} AS STRING)", "," if decimal == "." else "."
    digits = f"regexp_extract({text}, '[.,]?[0-9](.*[0-9])?', 0)"
    size = f"try_cast(translate({digits}, {_quoted(decimal + comma + _GAPS)}, '.') AS {MONEY})"
    number = f"{_PAD}{_number(decimal, comma)}{_PAD}"
    negative = f"^{_PAD}({_MINUS}{number}|[(]{number}[)]|{number}{_MINUS}){_PAD}$"
    undressed = (
        f"CASE WHEN regexp_like({text}, {_quoted(f'^({_PAD}[+])?{number}$')}) THEN {size} "
        f"WHEN regexp_like({text}, {_quoted(negative)}) THEN -{size} "
        f"WHEN regexp_like({text}, '{_NIL}') THEN 0 END"
    )
    plain = f"try_cast({text} AS {MONEY}), " if decimal == "." else ""
    return f"CAST(coalesce({plain}{undressed}) AS {MONEY})"


def as_kind(engine: Engine, kind: Kind, column: str, saved_as: str, style: str) -> str:
    """`style` is a date's format or an amount's decimal mark."""
    if kind == "text":
        return as_text(column, saved_as)
    if kind == "date":
        return as_date(engine, column, saved_as, style)
    return as_amount(column, saved_as, style)


def _number(decimal: str, comma: str) -> str:
    """A pattern for digits, whose thousands are all parted in one way."""
    grouped = "|".join(f"([{gap}][0-9]{{3}})+" for gap in (comma, _GAPS))
    fraction = f"[{decimal}][0-9]+"
    return f"(([0-9]+|[1-9][0-9]{{0,2}}({grouped}))({fraction})?|{fraction})"


def _quoted(text: str) -> str:
    """The engines escape a quote differently."""
    return "'" + text.replace("'", "' || chr(39) || '") + "'"
