"""Put the files of records before an engine, under our column names and with our types."""

from __future__ import annotations

from dataclasses import replace
from itertools import groupby

from scheme_review.records.columns import CLOSING_DATES, COLUMNS, NO_TYPE, plain
from scheme_review.records.engines.engine import Engine, add_lookup
from scheme_review.records.sources import values
from scheme_review.records.sources.extract import Extract
from scheme_review.records.sources.part import Part
from scheme_review.records.sources.values import SQL_TYPES, WHOLE_NUMBERS, Value, with_steps

BETWEEN = ": "  # Parts an insurer from a claim's number, and a kind of transaction from a type.
AMOUNTS = {"payments": "amount", "case_estimates": "case_estimate"}


def load(engine: Engine, extract: Extract, file: str) -> None:
    """Make `<file>_saved`, which has every column, null if the file lacks it, and also:

    `given_id` in place of `claim_id`; `place`, which rises down the rows where their order
    matters; `rest`, a hash of the columns that are not read; and the flag `unreadable`.
    """
    parts = [_with_used_constants(extract, file, part) for part in extract.parts[file]]
    selects, first = [], 0
    for number, (_, group) in enumerate(groupby(parts, lambda part: part.shape)):
        run, name = list(group), f"{file}_{number}"
        engine.scan(name, run, first if _is_ordered(extract, file) else None)
        chosen = _chosen(engine, extract, run[0], name)
        selects.append(_select(engine, extract, file, run[0], chosen))
        first += len(run)
    rows = " UNION ALL ".join(selects)
    if types := extract.types_of(file, AMOUNTS.get(file, "")):
        rows = _a_row_for_each_type(engine, extract, file, rows, types)
    # Parquet is quicker to read again than to copy, and text is not.
    keep = engine.table if any(part.delimiter for part in parts) else engine.view
    keep(f"{file}_saved", rows)


def read_value(engine: Engine, extract: Extract, file: str, part: Part, column: str) -> Value:
    kind, at = extract.kind(file, column), extract.positions(file, part).get(column)
    if at is None:
        return Value(f"CAST(NULL AS {SQL_TYPES[kind]})")
    name, saved, saved_as = f"{column}_read", f"c{at}", part.types[at]
    if kind == "date":
        return values.as_date(name, saved, saved_as, extract.date_style(file, column), engine.date)
    if kind == "amount":
        decimal = "." if part.is_sheet else extract.settings.decimal
        return values.as_amount(name, saved, saved_as, decimal)
    if column == "claim_id" and has_numeric_ids(extract):
        return Value(f"CAST({saved} AS BIGINT)")
    return Value(values.as_text(saved, saved_as))


def has_numeric_ids(extract: Extract) -> bool:
    """Whether every file saves its claim ids as whole numbers, which join faster than text."""
    return not extract.is_keyed_by_insurer and all(
        part.types[extract.positions(file, part)["claim_id"]] in WHOLE_NUMBERS
        for file, parts in extract.parts.items()
        for part in parts
        if "claim_id" in COLUMNS[file]
    )


def _is_ordered(extract: Extract, file: str) -> bool:
    """Of two balances on one day, the later row stands."""
    if file == "loss_runs":
        return file not in extract.lists
    return file == extract.estimates_file and extract.settings.reserves != "movements"


def _with_used_constants(extract: Extract, file: str, part: Part) -> Part:
    """Parts whose constants agree are read in one go."""
    if not part.constants:
        return part
    used = {*extract.positions(file, part).values(), *extract.chosen_by(part)}
    kept = (value if at in used else None for at, value in enumerate(part.constants, part.width))
    return replace(part, constants=tuple(kept))


def _chosen(engine: Engine, extract: Extract, part: Part, source: str) -> str:
    """The rows that `where` keeps. A blank says nothing against a row."""
    tests = []
    for at, kept in extract.chosen_by(part).items():
        add_lookup(engine, f"{source}_{at}", "kept", [[text.strip().lower()] for text in kept])
        value = f"lower({values.as_text(f'c{at}', part.types[at])})"
        tests.append(f"({value} IS NULL OR {value} IN (SELECT kept FROM {source}_{at}))")
    return f"(SELECT * FROM {source} WHERE {' AND '.join(tests)}) chosen" if tests else source


def _select(engine: Engine, extract: Extract, file: str, part: Part, source: str) -> str:
    names = dict.fromkeys([*COLUMNS[file], *extract.names(file)])
    read = {column: read_value(engine, extract, file, part, column) for column in names}
    sql = {column: value.sql for column, value in read.items()}
    for column in (column for column in CLOSING_DATES if column in extract.has[file]):
        sql[column] = _unless_a_marker(sql[column], sql["accident_date"])
    if "claim_id" in sql:
        is_keyed = extract.is_keyed_by_insurer and "insurer" in extract.has[file]
        insurer = f"coalesce({sql['insurer']}, '') || '{BETWEEN}' || " if is_keyed else ""
        sql["given_id"] = insurer + sql.pop("claim_id")
    if "transaction_type" in extract.has[file]:
        both = f"concat_ws('{BETWEEN}', {sql['transaction_type']}, {sql['payment_type']})"
        sql["payment_type"] = f"nullif({both}, '')"
    if "payment_type" in sql:
        sql["payment_type"] = f"coalesce({sql['payment_type']}, '{NO_TYPE}')"
    sql["place"] = "row_order" if _is_ordered(extract, file) else "CAST(0 AS BIGINT)"
    sql["rest"] = _rest(extract, file, part)
    sql["unreadable"] = " OR ".join(value.misfit for value in read.values())
    where = ""
    if _is_shared(extract, file, part):  # A row has a payment or a reserve, or both, or neither.
        amounts = [AMOUNTS[file], *extract.types_of(file, AMOUNTS[file])]
        if file == "payments":
            sql["amount"] = f"coalesce({sql['amount']}, 0)"
        else:
            given = f"coalesce({', '.join(sql[name] for name in amounts)}, NULL) IS NOT NULL"
            where = f" WHERE {given} OR {sql['unreadable']}"
    columns = ", ".join(f"{value} AS {column}" for column, value in sql.items())
    return f"SELECT {columns} FROM {with_steps(source, read.values())}{where}"


def _is_shared(extract: Extract, file: str, part: Part) -> bool:
    others = (p.shown for kind, parts in extract.parts.items() if kind != file for p in parts)
    has_estimates = part.shown in (p.shown for p in extract.parts.get("case_estimates", ()))
    return file in AMOUNTS and has_estimates and part.shown in others


def _unless_a_marker(day: str, accident: str) -> str:
    """An open claim is often given the first or last day that a system can hold."""
    turn_of_year = f"100 * month({day}) + day({day}) IN (101, 1230, 1231)"
    long_before = f"{turn_of_year} AND year({day}) < year({accident}) - 1"
    return (
        f"CASE WHEN year({day}) NOT BETWEEN 1902 AND 2900 OR {long_before} THEN NULL ELSE {day} END"
    )


def _rest(extract: Extract, file: str, part: Part) -> str:
    """A row is a duplicate only if it equals another in every column of the file."""
    used = set(extract.positions(file, part).values())
    unused = sorted((plain(part.header[at]), at) for at in range(part.width) if at not in used)
    if not unused or file in ("claims", "case_estimates"):
        return "CAST(0 AS BIGINT)"
    cells = ", ".join(f"coalesce(trim(CAST(c{at} AS STRING)), '')" for _, at in unused)
    return f"xxhash64(concat_ws(chr(31), {cells}))"


def _a_row_for_each_type(
    engine: Engine, extract: Extract, file: str, rows: str, types: dict[str, str]
) -> str:
    """A nil payment is dropped unless it is a row's first, which keeps the row's claim."""
    amount = AMOUNTS[file]
    add_lookup(engine, f"{file}_types", "type_place, type_name", list(enumerate(types.values())))
    picked = " ".join(f"WHEN {number} THEN {column}" for number, column in enumerate(types))
    picked = f"coalesce(CASE type_place {picked} END, 0)"
    name = "type_name"
    if "payment_type" in extract.has[file]:
        name = f"concat_ws('{BETWEEN}', type_name, payment_type)"
    elif "transaction_type" in extract.has[file]:
        name = f"concat_ws('{BETWEEN}', transaction_type, type_name)"
    kept = [c for c in COLUMNS[file] if c not in ("claim_id", "payment_type", amount)]
    return (
        f"SELECT given_id, {', '.join(kept)}, {name} AS payment_type, {picked} AS {amount}, "
        f"place, rest, unreadable FROM ({rows}) wide CROSS JOIN {file}_types"
        + (f" WHERE type_place = 0 OR {picked} <> 0" if file == "payments" else "")
    )
