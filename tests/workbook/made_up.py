"""Made-up reviews, for the shapes of data and the settings that the examples lack."""

import json
import random
from dataclasses import dataclass, field

from scheme_review.loading.load import checked_review

YEAR = 2024
WHY = "Made up."


@dataclass(frozen=True)
class Scheme:
    """`rows` is what a row of each triangle is. `history` is how many rows there are.

    `tables` are the portfolio's own files, and `shared` the scheme's, by their paths.
    """

    basis: dict
    rows: str = "accident_year"
    history: int = 7
    columns: int = 7
    open_ended: bool = False
    first: int = 0
    economic: bool = True
    indexed: bool | str = True
    quarterly: tuple = ()
    description: dict = field(default_factory=dict)
    tables: dict = field(default_factory=dict)
    premium: dict | None = None
    shared: dict = field(default_factory=dict)


def rule(average="all", **options):
    return {"average": average, **options}


def every(average="all", **options):
    return {"0+": rule(average, **options)}


def given(value):
    return {"value": value, "reason": WHY}


def write_review(folder, scheme, seed=0):
    """Write a scheme's folder with random data, and read it as the product does."""
    draw = random.Random(seed)
    groups, kinds = list(scheme.basis["groups"]), list(scheme.basis.get("claims", ()))
    portfolio = {
        "name": "Fund",
        "groups": {group: group.capitalize() for group in groups},
        "claims": {kind: kind.capitalize() for kind in kinds if kind != "all"},
    }
    description = {
        "format": 1,
        "scheme": "Made-up scheme",
        "valuation_date": f"{YEAR}-06-30",
        "made_up": True,
        "development_from": scheme.first,
        "portfolios": {"fund": portfolio},
    }
    files = {
        "review.yml": json.dumps(description | scheme.description),
        "basis/fund.yml": json.dumps(scheme.basis),
    }
    if scheme.premium is not None:
        files["basis/premium.yml"] = json.dumps(scheme.premium)
    files |= {f"{name}.csv": _csv(*rows) for name, rows in scheme.shared.items()}
    for name, size in _sizes(scheme.basis).items():
        files[f"data/fund/{name}.csv"] = _triangle(scheme, name, size, draw)
    if scheme.economic:
        rates = [(k, draw.uniform(0.01, 0.05), draw.uniform(0.01, 0.04)) for k in (1, 2, 3)]
        files["basis/economic.csv"] = _csv(("years_ahead", "discount", "inflation"), *rates)
    if scheme.indexed:
        ends = [1.035 ** (k + draw.uniform(-0.3, 0.3) * bool(k)) for k in range(scheme.history)]
        factors = [(YEAR - k, end * 1.02, end) for k, end in enumerate(ends)]
        header = ("year", "payment_factor", "case_estimate_factor")[
            : 2 + (scheme.indexed != "payments")
        ]
        factors = [row[: len(header)] for row in factors]
        files["data/wage_index.csv"] = _csv(header, *reversed(factors))
    for name, rows in scheme.tables.items():
        files[f"data/fund/{name}.csv"] = _csv(*rows)
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return checked_review(folder)


def _sizes(basis):
    """The triangles that a basis needs, with the size of each one's first column."""
    sizes = {}
    for kind in basis.get("claims", ()):
        sizes |= {"claims_reported": 900} if kind == "all" else {f"claims_{kind}": 200}
    if "finalisation" in basis:
        sizes["claims_active"] = 400
    for group, models in basis["groups"].items():
        sizes[f"payments_{group}"] = 5e6
        if "pce" in models or "incurred_chain_ladder" in models:
            sizes[f"case_estimates_{group}"] = 9e6
        if "ppcs" in models:
            sizes |= {f"settled_cost_{group}": 4e6} if "superimposed" not in models["ppcs"] else {}
            sizes[f"claims_settled_{models['ppcs']['claims']}"] = 150
    return sizes


def _triangle(scheme, name, size, draw):
    def amount(age):
        return round(
            size
            * 0.62 ** (age * scheme.columns / columns * min(7 / scheme.columns, 1))
            * draw.uniform(0.75, 1.25)
        )

    columns, corner = scheme.columns, scheme.rows
    labels = range(YEAR - scheme.history + 1, YEAR + 1)
    known = [columns if corner == "financial_year" else YEAR - year + 1 for year in labels]
    if name in scheme.quarterly:
        columns, corner = 4 * columns, "accident_quarter"
        ends = [(-1, "09"), (-1, "12"), (0, "03"), (0, "06")]
        labels = [f"{year + shift}-{month}" for year in labels for shift, month in ends]
        known = range(len(labels), 0, -1)
    header = [corner, *range(scheme.first, scheme.first + columns)]
    header[-1] = f"{header[-1]}{'+' * scheme.open_ended}"
    rows = [
        [label, *(amount(age) if age < count else "" for age in range(columns))]
        for label, count in zip(labels, known, strict=True)
    ]
    return _csv(header, *rows)


def _csv(*rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


EVERY_RULE = {
    "0": rule(3, simple=True, uplift=0.02),
    "1": rule(5, without_extremes=True, uplift=0.03),
    "2": rule(5, simple=True, without_extremes=True, without_years=[YEAR - 1]),
    "3": rule(without_accident_years=[YEAR - 5], without_cells=[{"year": YEAR, "development": 3}]),
    "4-5": rule(4, pooled=True, without_extremes=True, without_years=[YEAR - 2]),
    "6+": rule(2, pooled=True),
}
CLAIMS = {"all": {"select": every()}}


def _ppci(**settings):
    return {"ppci": {"select": every(3), "superimposed": 0.02, **settings}}


def _tail_factor(factor, decay=0.0):
    return {"select": every(), "tail": {"factor": factor, "decay": decay, "reason": WHY}}


def _override(accident_year, development, value):
    return {"accident_year": accident_year, "development": development, **given(value)}


def _ppcs(claims, settled=None, paid=None):
    patterns = {"settled": settled, "paid": paid}
    return {"claims": claims, "select": every(4, uplift="superimposed"), "superimposed": 0.03} | {
        name: {"select": every(), "tail": tail} for name, tail in patterns.items()
    }


def sparse(select, seed):
    """Few claims and round payments, so that ratios tie or lack a divisor."""
    draw = random.Random(seed)

    def triangle(*choices):
        years = range(YEAR - 6, YEAR + 1)
        rows = [[year, 1 + draw.randrange(3), *draw.choices(choices, k=4)] for year in years]
        return [("financial_year", 0, 1, 2, 3, "4+"), *rows]

    basis = {
        "claims": CLAIMS,
        "finalisation": {"select": {"0+": given(0.5)}},
        "groups": {"total": {"ppac": {"select": select, "superimposed": 0.03}}},
        "last_cash_flow_year": 5,
    }
    tables = {
        "claims_active": triangle(0, 1, 2, 4),
        "payments_total": triangle(0, 400, 800, -400),
    }
    return Scheme(basis, "financial_year", columns=5, open_ended=True, indexed=False, tables=tables)


SCHEMES = {
    "zeros and ties": sparse(
        {
            "0": rule(without_extremes=True),
            "1": rule(simple=True, without_extremes=True),
            "2": rule(2, without_extremes=True),
            "3+": rule(pooled=True, without_extremes=True),
        },
        seed=0,
    ),
    "one paid triangle": Scheme(
        {"groups": {"total": {"chain_ladder": {"select": every()}}}}, economic=False, indexed=False
    ),
    "ppci with no economic file": Scheme(
        {"claims": CLAIMS, "groups": {"total": _ppci()}}, economic=False, indexed=False
    ),
    "one year": Scheme(
        {
            "claims": {"all": _tail_factor(1.1)},
            "groups": {
                "paid": {"chain_ladder": _tail_factor(1.8, 0.5)},
                "other": _ppci(tail={"after": 0, "decay": 0.4}),
                "nothing": _ppci(),
            },
        },
        history=1,
        columns=1,
    ),
    "trapezoid": Scheme(
        {
            "claims": {"all": _tail_factor(1.02, 0.3), "lump_sum": _tail_factor(1.05)},
            "finalisation": {"select": {"1": given(1.2), "2+": rule(3, simple=True)}},
            "groups": {
                "paid": {"chain_ladder": _tail_factor(1.15, 0.6) | {"select": EVERY_RULE}},
                "short": _ppci(tail={"after": 4, "decay": 0.7, "until": 9}),
                "total_given": _ppci(tail={"after": 5, "total": 300, "reason": WHY}),
                "late": _ppci(overrides=[_override(YEAR - 1, 12, 75)]),
                "finalised": {"ppcf": {"select": every(2)}},
                "lump_sum": {"ppcs": _ppcs("lump_sum", paid={"after": 5, "decay": 0.5})},
            },
            "superimposed_inflation": "added",
            "last_cash_flow_year": 6,
            "older_years": {"amount": 250000, "reason": WHY},
        },
        history=10,
        columns=5,
        first=1,
        tables={
            "claims_to_date": [
                ("accident_year", "all"),
                *((YEAR - k, 1500 if k in (0, 12) else "") for k in range(12, -1, -1)),
            ]
        },
    ),
    "open ended": Scheme(
        {
            "claims": {
                "all": {
                    "select": EVERY_RULE,
                    "older_years_report": True,
                    "utilisation": {"of": "serious", "rates": {"0-1": 0.9}, "reason": WHY},
                },
                "serious": {"select": every(3)},
            },
            "finalisation": {"select": EVERY_RULE},
            "groups": {
                "weekly": {
                    "ppac": {"select": EVERY_RULE, "overrides": [_override(YEAR, 2, 9000)]},
                    "ppci": {"select": EVERY_RULE, "superimposed": 0.03, "tail": {"until": 15}},
                    "pce": {"development": EVERY_RULE, "payout": every(3), "superimposed": 0.01},
                    "chain_ladder": {"select": every(4)},
                    "weights": {
                        "0-2": {"ppac": 0.1, "ppci": 0.2, "pce": 0.3, "chain_ladder": 0.4},
                        "3+": {"ppac": 0.3, "ppci": 0.3, "pce": 0.4},
                    },
                },
                "medical": _ppci(older_years="as_one", tail={"decay": 0.97}),
                "lump_sum": {"ppcs": _ppcs("serious")},
            },
            "last_cash_flow_year": 8,
            "benefit_changes": [
                {
                    "name": "Step down",
                    "from_accident_year": YEAR - 3,
                    "first_year_share": 0.25,
                    "from_development": 3,
                    "change": {"weekly": -0.1, "medical": 0.05},
                },
                {
                    "name": "Cap",
                    "from_accident_year": YEAR - 1,
                    "from_development": 2,
                    "share_of": "incurred_cost",
                    "change": {"weekly": -0.02},
                },
                {
                    "name": "Begun",
                    "from_accident_year": YEAR - 4,
                    "from_development": 2,
                    "share_of": "incurred_cost",
                    "change": {"medical": 0.04},
                },
            ],
            "large_claims": {
                "factors": {"0-1": 0.5, "2+": 0.2},
                "paid_by_development": 12,
                "minimum_years": 7,
                "reason": WHY,
            },
            "provision": {
                "claims_handling": 0.07,
                "risk_margin": {"coefficient_of_variation": 0.15, "sufficiency": 0.8},
            },
        },
        rows="financial_year",
        history=9,
        open_ended=True,
        tables={
            "large_claims": [
                ("accident_year", "case_estimates"),
                ("earlier", 4e6),
                *((YEAR - k, 1e6 + k * 1e5) for k in range(7, -1, -1)),
            ],
            "claims_reported_opening": [
                ("accident_year", "claims"),
                (YEAR - 9, 950),
                (YEAR - 11, 1700),
            ],
            "held_totals": [("year", "reinsurance"), (YEAR, 1.5e6)],
        },
    ),
    "quarterly": Scheme(
        {
            "claims": {"all": _tail_factor(1.01, 0.5) | {"select": EVERY_RULE}},
            "finalisation": {"select": every(2)},
            "groups": {"total": {"ppac": {"select": every()}}},
        },
        history=4,
        columns=4,
        quarterly=("claims_reported", "claims_active", "payments_total"),
    ),
}
