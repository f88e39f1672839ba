"""Tell from the rows how claims are keyed, and what kind of reserves they have."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple

from scheme_review.records.columns import plain
from scheme_review.records.engines.duck import Duck
from scheme_review.records.sources.extract import Extract
from scheme_review.records.sources.headers import MOVEMENT
from scheme_review.records.sources.loss_runs import paid_lines
from scheme_review.records.sources.part import literal
from scheme_review.records.sources.words import status_of
from scheme_review.records.years import as_year_end, is_month_end

ASK = ""  # The rows could mean two things. A setting that is left blank stops `aggregate`.


class Reserves(NamedTuple):
    """With no `kind`, the rows give the same figures as plain balances, or do not say."""

    kind: str | None
    payments_reduce: bool = False


def has_shared_numbers(duck: Duck, extract: Extract) -> bool:
    """Whether two insurers use one number for different claims."""
    file = extract.claims_file
    if "insurer" not in extract.has[file]:
        return False
    # A claim may move between insurers, and so have two in a loss run or in its transactions.
    differ = "min(accident_date) <> max(accident_date)"
    if file == "loss_runs":
        differ += " OR count(DISTINCT (valuation_date, insurer)) > count(DISTINCT valuation_date)"
    having = "min(insurer) <> max(insurer)" + (f" AND ({differ})" if file != "claims" else "")
    sql = f"SELECT 1 FROM {file}_saved GROUP BY given_id HAVING {having} LIMIT 1"
    return len(duck.fetch(sql)) > 0


def other_lines(duck: Duck, extract: Extract) -> Iterator[tuple[str, list[str], list[str]]]:
    """Columns that put some claims in workers' compensation: those values, and the others."""
    parts = extract.parts[extract.claims_file]
    for at, header in enumerate(parts[-1].header):
        if re.fullmatch("coverage(type|code)?|line(of)?(business|coverage)?|lob", plain(header)):
            duck.scan("saved", [part for part in parts if part.shape == parts[-1].shape])
            found = (
                duck.fetch(f"SELECT DISTINCT CAST(c{at} AS STRING) FROM saved").iloc[:, 0].dropna()
            )
            names = {name.strip() for name in found} - {""}
            ours = {name for name in names if re.match("(?i)wc|wk|work", name)}
            if ours and ours != names:
                yield header, sorted(ours), sorted(names - ours)


def distinct(duck: Duck, file: str, column: str) -> list[str]:
    """The values in a text column, with a blank as empty text."""
    return sorted(
        duck.fetch(f"SELECT DISTINCT coalesce({column}, '') FROM {file}_saved").iloc[:, 0]
    )


def is_incurred_net(duck: Duck, extract: Extract) -> bool:
    """Whether claims with recoveries end with their incurred at paid less those recoveries."""
    if "incurred" not in extract.has["loss_runs"] or not extract.gives("loss_runs", "recovered"):
        return False
    *paid, recovered = (line.sql for line in paid_lines(extract))
    rest = f"incurred - ({' + '.join(paid)})"
    counts = (
        f"count(*) FILTER (abs({rest} - ({recovered})) < 1) - count(*) FILTER (abs({rest}) < 1)"
    )
    lead = duck.fetch(f"SELECT {counts} FROM loss_runs_saved WHERE {recovered} <> 0").iloc[0, 0]
    is_called_net = "net" in extract.names("loss_runs")["incurred"][0].lower()
    return bool(lead > 0 or (lead == 0 and is_called_net))


def find_reserves(duck: Duck, extract: Extract) -> Reserves:
    file = extract.estimates_file
    if "loss_runs" in extract.parts and file != "case_estimates":
        duck.view("held", "SELECT given_id AS id, valuation_date AS day FROM loss_runs_saved")
        days = duck.fetch("SELECT DISTINCT day FROM held WHERE day IS NOT NULL")["day"]
        if days.empty:
            return Reserves(ASK)
        are_runs = _are_period_ends(extract, list(days)) or _fill(duck) >= 0.8
        return Reserves("lists" if are_runs else "balances")
    if file is None:
        return Reserves(None)
    _hold(duck, extract, file)
    return _as_movements(duck, extract, file) or Reserves(_as_lists(duck, extract, file))


def _hold(duck: Duck, extract: Extract, file: str) -> None:
    """Make the table `held` of the reserves' rows, and `lines`, which sums each claim's."""
    settings = extract.settings
    amount, day = (
        ("amount", "payment_date") if file == "payments" else ("case_estimate", "estimate_date")
    )
    types = settings.reserve_types if file == "payments" else ()
    wanted = _among(types) if types else f"NOT {_among(settings.left_out_types)}"
    duck.table(
        "held",
        f"SELECT given_id AS id, {day} AS day, place, payment_type, "
        f"CASE WHEN {_among(settings.subtracted_types)} THEN -{amount} ELSE {amount} END AS amount "
        f"FROM {file}_saved WHERE {wanted} AND {amount} IS NOT NULL",
    )
    duck.table(
        "lines",
        "SELECT id, count(*) AS rows, count(DISTINCT payment_type) AS types, sum(amount) AS total, "
        "min(amount) AS least, max(day) AS last_day, "
        "arg_max(amount, (day, place)) AS latest FROM held GROUP BY id",
    )


def _as_movements(duck: Duck, extract: Extract, file: str) -> Reserves | None:
    """Movements come to nil when a claim ends, and a balance is set to nil."""
    settings = extract.settings
    paid = "SELECT NULL AS id, NULL AS paid"
    if "payments" in extract.parts:
        is_paid = f"{_among(settings.payment_types)} AND NOT {_among(settings.subtracted_types)}"
        paid = f"SELECT given_id AS id, sum(amount) AS paid FROM payments_saved WHERE {is_paid}"
    found = duck.fetch(
        "SELECT count(*) FILTER (least < 0 AND total = 0) AS run_off, "
        "count(*) FILTER (latest = 0 AND total > 0) AS set_to_nil, "
        "count(*) FILTER (total = paid AND total > 0) AS all_paid, "
        "count(*) FILTER (least < 0 AND total >= 0) AS reduced, "
        "count(*) FILTER (total < 0) AS negative, count(*) FILTER (rows > 1) AS several, "
        f"count(*) AS claims FROM lines LEFT JOIN ({paid} GROUP BY 1) USING (id)"
    ).iloc[0]
    amounts = [c for c in extract.has[file] if extract.kind(file, c) == "amount"]
    headers = " ".join(name for column in amounts for name in extract.names(file)[column]).lower()
    labels = " ".join(settings.reserve_types).lower()
    is_transaction = file == "payments" or extract.parts[file] == extract.parts.get("payments")
    if found.all_paid >= max(3, found.claims / 4, found.run_off + 1) and (
        found.all_paid > found.set_to_nil and (is_transaction or found.reduced)
    ):
        return Reserves("movements", payments_reduce=True)
    if re.search(MOVEMENT, headers) or found.run_off > found.set_to_nil:
        return Reserves("movements")
    if found.set_to_nil > found.run_off and found.set_to_nil >= found.reduced:
        return None
    if found.reduced:
        is_common = 4 * found.reduced >= found.several and found.reduced > found.negative
        return Reserves("movements" if is_common else ASK)
    if re.search("balance|outstanding", f"{headers} {labels}"):
        return Reserves("balances") if file == "payments" else None
    if re.search(MOVEMENT, f"{labels} {extract.shown(file).lower()}"):
        return Reserves("movements")
    if file == "payments":
        repeats = "SELECT 1 FROM held GROUP BY id, payment_type HAVING count(*) > 1 LIMIT 1"
        several_whole = found.several and "total" in settings.reserve_types.values()
        return Reserves(ASK if several_whole or len(duck.fetch(repeats)) else "movements")
    return None


def _as_lists(duck: Duck, extract: Extract, file: str) -> str | None:
    """In lists, claims drop off with a reserve still standing, and few miss a list on the way."""
    days = list(duck.fetch("SELECT DISTINCT day FROM held WHERE day IS NOT NULL")["day"])
    if file == "payments" or len(days) < 2:
        return "balances" if len(days) > 1 else None
    if not _are_period_ends(extract, days):
        in_batches = "SELECT count(*) >= 3 * count(DISTINCT day) FROM held"
        dropped = f"FROM lines WHERE latest <> 0 AND rows > types AND last_day < DATE '{max(days)}'"
        is_like_lists = duck.fetch(in_batches).iloc[0, 0] and len(duck.fetch(f"{dropped} LIMIT 1"))
        return ASK if is_like_lists and _fill(duck) >= 0.95 else "balances"
    claims, has = f"{extract.claims_file}_saved", extract.has[extract.claims_file]
    statuses = distinct(duck, extract.claims_file, "status") if "status" in has else []
    shut = [
        name
        for name in statuses
        if (extract.settings.statuses.get(name) or status_of(name)) == "closed"
    ]
    is_closed = f"finalised_date IS NOT NULL OR {_among(shut, 'status')}"
    closed = f"SELECT given_id FROM {claims} WHERE {is_closed}"
    found = duck.fetch(
        f"SELECT count(*) AS dropped, count(*) FILTER (id IN ({closed})) AS closed, "
        f"(SELECT count(*) FROM ({closed})) AS ever_closed, "
        "(SELECT avg((rows > types)::INT) FROM lines) AS repeated "
        f"FROM lines WHERE latest <> 0 AND last_day < DATE '{max(days)}'"
    ).iloc[0]
    are_year_ends = all(as_year_end(extract.valuation_date, day) for day in days)
    if not found.dropped or _fill(duck) < 0.8 or not (are_year_ends or found.repeated >= 0.25):
        return None
    if not found.ever_closed or found.closed >= 0.8 * found.dropped:
        return "lists"
    return ASK if found.closed >= 0.4 * found.dropped else None


def _are_period_ends(extract: Extract, days: list[date]) -> bool:
    end = extract.valuation_date
    return all(is_month_end(day) or as_year_end(end, day) for day in days)


def _fill(duck: Duck) -> float:
    """Of the dates from each claim's first to its last, the share at which it has a row."""
    ranked = (
        "SELECT day, row_number() OVER (ORDER BY day) AS n FROM (SELECT DISTINCT day FROM held)"
    )
    spans = (
        "SELECT count(DISTINCT n) AS seen, max(n) - min(n) + 1 AS span "
        f"FROM held JOIN ({ranked}) USING (day) GROUP BY id"
    )
    return duck.fetch(f"SELECT coalesce(sum(seen) / sum(span), 1) FROM ({spans})").iloc[0, 0]


def _among(names: Iterable[str], column: str = "payment_type") -> str:
    listed = ", ".join(map(literal, names))
    return f"coalesce({column} IN ({listed}), false)" if listed else "false"
