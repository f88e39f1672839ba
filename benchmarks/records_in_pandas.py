"""What `aggregate` does, in plain pandas: the benchmark's peer, and a check on its answers.

It shares no code with the product. It takes the columns that `simulate` writes and a June year.
It does a little less: it reads no settings, combines no small cells and writes no files.
"""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pandas as pd

LUMP_SUMS = ["common_law", "commutation", "death"]
CELL = ["accident_year", "year"]


def read(records: Path, name: str) -> pd.DataFrame:
    if (records / f"{name}.parquet").is_file():
        import pyarrow as arrow
        import pyarrow.parquet as parquet

        # Left to itself, pandas would hold dates and decimals as slow Python objects.
        table = parquet.read_table(records / f"{name}.parquet")
        fields = [
            field.with_type(arrow.float64()) if arrow.types.is_decimal(field.type) else field
            for field in table.schema
        ]
        return table.cast(arrow.schema(fields)).to_pandas(date_as_object=False)
    table = pd.read_csv(records / f"{name}.csv", dtype={"class_code": str})
    dates = [name for name in table if name.endswith("_date") or name.startswith("period_")]
    return table.assign(**{name: pd.to_datetime(table[name], format="%Y-%m-%d") for name in dates})


def year_of(days: pd.Series) -> pd.Series:
    return days.dt.year + (days.dt.month > 6)


def quarter_of(days: pd.Series) -> pd.Series:
    return (12 * days.dt.year + days.dt.month + 5) // 3


def is_open(claims: pd.DataFrame, day: pd.Timestamp) -> pd.Series:
    shut = (claims["first_finalised_date"] <= day) & (claims["reopened_date"] > day)
    return (claims["report_date"] <= day) & ~(claims["finalised_date"] <= day) & ~shut


def aggregate(records: Path, year: int) -> dict[str, pd.Series]:
    """Each result by its file's name. Triangles are by accident year and financial year."""
    end = pd.Timestamp(year, 6, 30)
    claims, payments, estimates, results = _checked(records, end)
    for name, rows in payments.groupby(["payment_type", *CELL])["amount"].sum().groupby(level=0):
        results[f"payments_{name}"] = rows.droplevel(0)
    results |= _counts(claims, payments) | _weekly(payments, end)
    active, reserved = {}, {}
    for then in range(claims["accident_year"].min(), year + 1):
        day = pd.Timestamp(then, 6, 30)
        still_open = claims[is_open(claims, day)]
        latest = estimates[estimates["estimate_date"] <= day].groupby("claim")["case_estimate"]
        standing = latest.last().reindex(still_open.index, fill_value=0)
        active[then] = still_open.groupby("accident_year").size()
        reserved[then] = standing.groupby(still_open["accident_year"]).sum()
    results["claims_active"] = pd.concat(active).swaplevel()
    results["case_estimates"] = pd.concat(reserved).swaplevel()
    claims["paid"] = payments.groupby("claim")["amount"].sum().reindex(claims.index, fill_value=0)
    claims["cost"] = claims["paid"].add(standing, fill_value=0)
    claims["non_nil"] = claims["paid"].round(2) != 0
    by_class = claims.groupby(["class_code", "accident_year"])
    results |= {"class_cost": by_class["cost"].sum(), "class_claims": by_class["non_nil"].sum()}
    large = claims[claims["cost"].round(2) >= 100_000]
    results["large"] = large.groupby(["class_code", "accident_year"])["cost"].sum()
    policies = read(records, "policies").drop_duplicates()
    results |= {f"class_{of}": _earned(policies, of, list(active)) for of in ("wages", "premium")}
    return results | _claimants(claims, payments, end)


def from_loss_runs(records: Path, year: int) -> dict[str, pd.Series]:
    """The same from a loss run at each year end, whose payments are the rises in paid to date."""
    runs = pd.concat([read(records, path.stem) for path in sorted(records.glob("loss_run*"))])
    runs = runs[runs["valuation_date"] <= pd.Timestamp(year, 6, 30)].reset_index(drop=True)
    # Ids are matched whatever their zeros or case, and a claim's latest row describes it.
    runs["claim"], _ = pd.factorize(runs["claim_id"].str.strip().str.upper().str.lstrip("0"))
    runs = runs[~runs.duplicated(["claim", "valuation_date"])]
    claims = runs.drop_duplicates("claim", keep="last").set_index("claim").sort_index()
    claims["accident_year"] = year_of(claims["accident_date"])
    runs = runs.join(claims["accident_year"], on="claim").assign(
        year=year_of(runs["valuation_date"])
    )
    paid = [name for name in runs if name.startswith("paid_")]
    rises = (runs[paid] - runs.groupby("claim")[paid].shift(fill_value=0)).round(2)
    payments = pd.concat(
        runs.loc[rises[name] != 0, ["claim", *CELL]].assign(
            payment_type=name.removeprefix("paid_"), amount=rises[name][rises[name] != 0]
        )
        for name in paid
    )
    totals = payments.groupby(["payment_type", *CELL])["amount"].sum()
    results = {f"payments_{name}": rows.droplevel(0) for name, rows in totals.groupby(level=0)}
    still_open = runs[runs["status"] == "Open"].groupby(CELL)["reserve"]
    results |= {"claims_active": still_open.size(), "case_estimates": still_open.sum()}
    lump_sums = payments[payments["payment_type"].isin(LUMP_SUMS)]
    settled = lump_sums.groupby("claim").agg(
        kind=("payment_type", "min"), settled=("year", "max"), lump_sums=("amount", "sum")
    )
    claims = claims.join(settled[settled["lump_sums"] >= 500]).assign(paid=claims[paid].sum(axis=1))
    delay = (claims["report_date"] - claims["accident_date"]).dt.days
    mixes = {
        "delays": ["accident_year", pd.cut(delay, [-1, 7, 30, 90, np.inf])],
        "injuries": ["accident_year", "injury"],
        "lump_sums": ["settled", "kind"],
        "sizes": ["settled", pd.cut(claims["paid"], [0, 5e4, 1e5, 2.5e5, 5e5, np.inf])],
    }
    return results | _counts(claims, payments) | _mixes(claims, lump_sums, mixes)


def _checked(records: Path, end: pd.Timestamp) -> tuple:
    """The claims, payments and estimates that can be used, and the account of the rest."""
    claims, payments, estimates = (
        read(records, name) for name in ("claims", "payments", "case_estimates")
    )
    for table in (claims, payments, estimates):
        table["claim_id"] = table["claim_id"].str.strip()
    repeated, late = claims.duplicated("claim_id"), claims["report_date"] > end
    odd = [claims[repeated | late | (claims["report_date"] < claims["accident_date"])]]
    claims = claims[~repeated & ~late].reset_index(drop=True)
    claims["accident_year"] = year_of(claims["accident_date"])
    keys = claims[["claim_id", "accident_date", "report_date", "accident_year"]]
    keys = keys.reset_index(names="claim")
    read_total = payments["amount"].sum()
    payments["noted"] = payments.duplicated()
    payments = payments.merge(keys, how="left", on="claim_id")
    payments["noted"] |= payments["payment_date"] < payments["report_date"]
    used = payments["claim"].notna() & (payments["payment_date"] <= end)
    odd.append(payments[payments["noted"] | ~used])
    payments = payments[used].assign(year=lambda rows: year_of(rows["payment_date"]))
    estimates = estimates.merge(keys, how="left", on="claim_id")
    used = estimates["claim"].notna() & (estimates["estimate_date"] <= end)
    odd.append(estimates[~used | estimates.duplicated(["claim", "estimate_date"], keep="last")])
    estimates = estimates[used].sort_values("estimate_date", kind="stable")
    account = {
        "Payments read": read_total,
        "Payments used": payments["amount"].sum(),
        "Case estimates used": estimates["case_estimate"].sum(),
    }
    return claims, payments, estimates, {"account": pd.Series(account), "odd": pd.concat(odd)}


def _claimants(
    claims: pd.DataFrame, payments: pd.DataFrame, end: pd.Timestamp
) -> dict[str, pd.Series]:
    """Claims by year and category. The product combines small cells, so these are not compared."""
    lump_sums = payments[payments["payment_type"].isin(LUMP_SUMS)]
    settled = lump_sums.groupby("claim").agg(
        kind=("payment_type", "min"), settled=("year", "max"), lump_sums=("amount", "sum")
    )
    weekly = payments[payments["payment_type"] == "weekly"]
    claims = claims.join(settled[settled["lump_sums"] >= 500])
    until = weekly.groupby("claim")["period_end"].max().reindex(claims.index)
    retired = (until - claims["birth_date"]).dt.days + 28 >= 65 * 365.25
    reason = claims["kind"].fillna(retired.map({True: "retired", False: "returned"}))
    delay = (claims["report_date"] - claims["accident_date"]).dt.days
    age = (claims["accident_date"] - claims["birth_date"]).dt.days // 365.25
    size = pd.cut(claims["paid"], [0, 5e4, 1e5, 2.5e5, 5e5, np.inf])
    mixes = {
        "delays": ["accident_year", pd.cut(delay, [-1, 7, 30, 90, np.inf])],
        "ages": ["accident_year", pd.cut(age, [0, 24, 34, 44, 54, np.inf])],
        "injuries": ["accident_year", "injury"],
        "insurers": ["accident_year", "insurer"],
        "exits": ["accident_year", reason.where((end - until).dt.days >= 28)],
        "lump_sums": ["settled", "kind"],
        "sizes": ["settled", size],
    }
    return _mixes(claims, lump_sums, mixes)


def _mixes(claims: pd.DataFrame, lump_sums: pd.DataFrame, mixes: dict) -> dict[str, pd.Series]:
    results = {
        f"mix_{name}": claims.groupby(by)["paid"].agg(["size", "sum"]) for name, by in mixes.items()
    }
    lump_sums = lump_sums.join(claims["settled"].dropna().astype(int), on="claim", how="inner")
    costs = lump_sums.groupby(["payment_type", "accident_year", "settled"])["amount"].sum()
    return results | {f"settled_cost_{n}": rows.droplevel(0) for n, rows in costs.groupby(level=0)}


def _counts(claims: pd.DataFrame, payments: pd.DataFrame) -> dict[str, pd.Series]:
    yearly = payments.groupby(["claim", *CELL], as_index=False)["amount"].sum()
    to_date = yearly.groupby("claim")["amount"].cumsum().round(2)
    change = (to_date != 0).astype(int) - ((to_date - yearly["amount"]).round(2) != 0)
    weekly = payments[payments["payment_type"] == "weekly"]
    lump_sums = payments[payments["payment_type"].isin(LUMP_SUMS)]
    lump_sums = lump_sums[lump_sums.groupby("claim")["amount"].transform("sum") >= 500]
    return {
        "claims_reported": claims.groupby(["accident_year", year_of(claims["report_date"])]).size(),
        "claims_non_nil": change.groupby([yearly["accident_year"], yearly["year"]]).sum(),
        "claims_lost_time": weekly.groupby("claim")[CELL].min().value_counts(),
        "claims_lump_sum": lump_sums.groupby("claim")[CELL].min().value_counts(),
        "claims_settled_lump_sum": lump_sums.groupby("claim")[CELL].max().value_counts(),
    }


def _weekly(payments: pd.DataFrame, end: pd.Timestamp) -> dict[str, pd.Series]:
    weekly = payments[payments["payment_type"] == "weekly"]
    accident, quarter = quarter_of(weekly["accident_date"]), quarter_of(weekly["payment_date"])
    paid = weekly.groupby(["claim", accident, quarter - accident])["amount"].sum().round(2)
    active = paid[(paid != 0) & (paid.groupby(level=0).cumsum() >= 0)]
    spells = pd.DataFrame(
        {
            "claim": weekly["claim"],
            "first": (weekly["period_start"] - weekly["accident_date"]).dt.days // 7,
            "last": (weekly["period_end"] - weekly["accident_date"]).dt.days // 7,
        }
    ).sort_values(["claim", "first"])
    covered = spells.groupby("claim")["last"].cummax().groupby(spells["claim"]).shift()
    added = (spells["last"] - np.fmax(spells["first"] - 1, covered)).clip(lower=0)
    each = weekly.groupby("claim")[["accident_year", "period_end"]].max()
    each["weeks"] = added.groupby(spells["claim"]).sum()
    each = each[((end - each["period_end"]).dt.days >= 28) & (each["accident_year"] < end.year)]
    return {
        "continuance": active.groupby(level=2).size().loc[lambda claims: claims >= 5],
        "up_to_13_weeks": each[each["weeks"] <= 13].groupby("accident_year").size(),
    }


def _earned(policies: pd.DataFrame, of: str, years: list[int]) -> pd.Series:
    term = (policies["end_date"] - policies["start_date"]).dt.days + 1
    earned = {}
    for year in years:
        first = policies["start_date"].clip(lower=pd.Timestamp(year - 1, 7, 1))
        last = policies["end_date"].clip(upper=pd.Timestamp(year, 6, 30))
        days = ((last - first).dt.days + 1).clip(lower=0)
        earned[year] = (policies[of] * days / term).groupby(policies["class_code"]).sum()
    return pd.concat(earned).swaplevel()


def differences(results: dict[str, pd.Series], data: Path) -> list[str]:
    """The names of the results that the product's files miss by a cent or more."""
    theirs = {name: _saved(name, data) for name in results if not name.startswith(("odd", "mix"))}
    return [
        name
        for name, saved in theirs.items()
        for ours in [results[name].rename_axis(saved.index.names)]
        if not saved.sub(ours, fill_value=0).abs().max() < 0.01
    ]


def _saved(name: str, data: Path) -> pd.Series:
    if name == "account":
        table = pd.read_csv(data / "record_checks.csv", index_col="check")
        return table.loc[["Payments read", "Payments used", "Case estimates used"], "amount"]
    if name == "large":
        table = pd.read_csv(data / "class_large_claims.csv", dtype={"code": str})
        return table.groupby(["code", "year"])["amount"].sum()
    if name.startswith("class_"):
        table = pd.read_csv(data / "class_experience.csv", dtype={"code": str})
        return table.set_index(["code", "year"])[name.removeprefix("class_")]
    if name == "continuance":
        table = pd.read_csv(data / "insurers/claimants/continuance.csv")
        return table.groupby("development_quarter")["active"].sum()
    if name == "up_to_13_weeks":
        table = pd.read_csv(data / "insurers/claimants/weeks_off_work.csv", index_col=0)
        return table.loc[table["category"] == "Up to 13 weeks", "claims"]
    table = pd.read_csv(data / f"insurers/{name}.csv").melt("accident_year").dropna()
    table["year"] = table["accident_year"] + table["variable"].astype(int)
    return table.set_index(CELL)["value"]
