"""Reviews with noisy data and every option drawn at random.

The known worlds are smooth, so there any average gives the same answer. Here no two do.
"""

import random
from contextlib import suppress
from typing import get_args

from scheme_review.review.conventions import PremiumConventions, ValuationConventions
from scheme_review.review.problems import InputError
from workbook.made_up import WHY, YEAR, Scheme, given, rule, write_review

SAMPLE = (51, 81, 8, 69, 97, 26, 59, 110)  # Seeds that between them have nearly every option.


def any_review(folder, seed):
    """The first of a seed's draws that passes the checks."""
    for attempt in range(50):
        with suppress(InputError):
            return write_review(folder / str(attempt), Draw(f"{seed} {attempt}").scheme(), seed)
    raise AssertionError("No draw passes the checks.")


class Draw(random.Random):
    def some(self, chance=0.3, /, **options):
        return {name: each for name, each in options.items() if self.random() < chance}

    def one(self, *choices):
        return self.choice(choices)

    def scheme(self):
        self.first, self.columns = self.one(0, 1), self.randint(5, 7)
        self.last = self.first + self.columns - 1
        self.open_ended, self.counted = self.random() < 0.5, self.random() < 0.8
        rows = "financial_year" if self.open_ended or self.random() < 0.5 else "accident_year"
        self.history = self.columns + self.randint(rows != "accident_year", 4)
        groups = {name: self.group() for name in ("weekly", "other")[: self.randint(1, 2)]}
        basis = {"conventions": self.conventions(ValuationConventions), "groups": groups}
        basis |= self.counts() | self.some(
            superimposed_inflation="added",
            last_cash_flow_year=self.randint(3, 12),
            large_claims={"factors": {"0+": 0.3}, "paid_by_development": 9, "reason": WHY},
            provision={"claims_handling": 0.07, "risk_margin": {"coefficient_of_variation": 0.2}},
        )
        basis |= self.some(
            0.5, benefit_changes=[self.change(n, groups) for n in "AB"[: self.randint(1, 2)]]
        )
        basis |= self.some(0.1, older_years={"amount": 1e5, "reason": WHY})
        quarterly = rows == "accident_year" and self.counted and self.random() < 0.3
        years = range(YEAR - self.history + 1, YEAR + 1)
        exposure = [
            (y, self.uniform(4e8, 6e8), self.uniform(1e7, 2e7), self.randint(8000, 9000))
            for y in years
        ]
        expenses = [(y, self.uniform(4e5, 6e5), self.uniform(1e7, 2e7)) for y in years]
        tables = {"held_totals": [("year", "reinsurance"), (YEAR, 1e6)]}
        if "large_claims" in basis:
            tables["large_claims"] = [
                ("accident_year", "case_estimates"),
                (YEAR - 1, 2e6),
                (YEAR, 1e6),
            ]
        if self.counted and rows == "financial_year":
            opening = [
                (years[0] - k, self.randint(900, 2000)) for k in range(self.columns + 1, 0, -1)
            ]
            tables |= self.some(claims_reported_opening=[("accident_year", "claims"), *opening])
        return Scheme(
            basis,
            rows,
            self.history,
            self.columns,
            self.open_ended,
            self.first,
            indexed=self.one(True, "payments", False),
            quarterly=("claims_reported",) * quarterly,
            description={"format": self.one(1, 2)},
            tables=tables,
            premium=self.premium(groups),
            shared={
                "data/exposure": [("year", "wages", "premium", "workers"), *exposure],
                "data/expenses": [("year", "commission", "earned_premium"), *expenses],
            }
            | self.some(
                **{
                    "data/interest_rates": [
                        ("year", "rate"),
                        *((y, self.uniform(0, 0.05)) for y in years),
                    ]
                }
            ),
        )

    def conventions(self, kind):
        fields = kind.model_fields.items()
        return {name: self.choice(get_args(field.annotation)) for name, field in fields}

    def rule(self, **more):
        recent = range(YEAR - 4, YEAR + 1)
        return rule(
            self.one(2, 3, 5, "all", "all"),
            **self.some(0.2, simple=True, pooled=True, without_extremes=True, **more),
            **self.some(
                0.1,
                without_years=[self.choice(recent)],
                without_accident_years=[self.choice(recent) - 2],
            ),
        )

    def select(self, low, high, start=0, money=False, beyond=True):
        def entry():
            if self.random() < 0.8:
                return self.rule(uplift=0.01)
            return given(self.uniform(low, high)) | self.some(
                0.5 * money, money_of=YEAR - self.randint(1, 3)
            )

        start, middle = self.first + start, self.first + 3
        select = {f"{start}-{middle - 1}": entry(), f"{middle}+": entry()}
        if beyond and not self.open_ended and self.random() < 0.2:
            select[f"{middle}-{self.last}"] = select.pop(f"{middle}+")
            select[f"{self.last + 1}-{self.last + 2}"] = given(low)
        return select

    def tail(self, size, low, high):
        until, decay = (
            self.some(until=self.last + self.randint(2, 9)),
            {"decay": self.uniform(0.2, 0.9)},
        )
        after, sized = {"after": self.last - self.randint(1, 2)}, {size: self.uniform(low, high)}
        dated = self.some(0.3 * (low > 10), money_of=YEAR - 1)
        shape = self.one(
            None,
            decay,
            {} if self.open_ended else decay,
            after | decay,
            after | sized | dated | self.one({}, decay),
            {"after": self.last} | sized | self.one({}, decay),
            {"curve": self.one("exponential", "inverse_power")} | self.one({}, after),
        )
        return "none" if shape is None else shape | until | {"reason": WHY}

    def run_on(self):
        return self.one("none", "repeat", {"until": self.last + self.randint(0, 9)})

    def ladder(self):
        return {"select": self.select(1.01, 1.1, 1), "tail": self.tail("factor", 1.02, 1.2)}

    def counts(self):
        if not self.counted:
            return {}
        claims = {"all": self.ladder() | self.some(0.3 * self.open_ended, older_years_report=True)}
        shares = {"rates": {f"{self.first}-2": 0.25}, "reason": WHY}
        claims["lump_sum"] = self.ladder() | self.some(utilisation=shares)
        return {"claims": claims, "finalisation": {"select": self.select(0.3, 0.6)}}

    def group(self):
        def rate():
            return self.some(0.7, superimposed=self.uniform(-0.01, 0.05))

        def amounts(start=0):
            return {"select": self.select(500, 5000, start, money=True)} | rate()

        def pattern():
            return {"select": self.select(0.02, 0.1), "tail": self.tail("total", 0.01, 0.1)}

        cell = {"accident_year": YEAR - 1, "development": self.first + 3, "money_of": YEAR - 1}
        factors = {"development": self.select(0.9, 1.0, 1), "payout": self.select(0.4, 0.6, 1)}
        models = self.some(0.25, pce=factors | rate() | {"tail": self.run_on()})
        if self.counted:
            models |= self.some(
                ppac=amounts(1)
                | {"tail": self.run_on()}
                | self.some(overrides=[cell | given(900)]),
                ppcf=amounts() | {"tail": self.run_on()},
                ppci=amounts()
                | {"tail": self.tail("total", 100, 900)}
                | self.some(0.2 * self.open_ended, older_years="as_one"),
                ppcs=amounts() | {"claims": "lump_sum", "settled": pattern(), "paid": pattern()},
            )
        if not models or self.random() < 0.5:
            models |= self.on_development(rate())
        ultimates = self.some(0.2, ultimates={YEAR - 1: given(2e7)})
        if len(models) == 1:
            return models | ultimates
        spans = [f"{self.first}-2", "3+", *[str(YEAR - 2)] * self.randint(0, 1)]
        weights = {
            span: dict(zip(self.sample(list(models), 2), (0.3, 0.7), strict=True)) for span in spans
        }
        return models | ultimates | {"weights": weights}

    def on_development(self, rate):
        models = {"chain_ladder": self.ladder() | rate} | self.some(
            0.6, incurred_chain_ladder=self.ladder()
        )
        kinds = ["paid", "incurred"][: len(models)]
        exposure, typical = self.one(("wages", 0.03), ("premium", 0.9), ("workers", 1500))
        exposed = {"exposure": exposure} | self.some(on_level={YEAR - 2: 1.1})
        dated = self.some(0.5 * (exposure == "workers"), money_of=YEAR - 2)
        ratio = self.one(
            given(typical) | dated, rule(self.one(2, "all"), mature_from=2, of=self.choice(kinds))
        )
        ratio |= self.some(trend=0.02) | self.one(
            {}, {"by_year": {YEAR: typical * 1.1}, "reason": WHY}
        )
        ratio |= {"for_year": YEAR - 1} if {"value", "trend"} <= set(ratio) else {}
        models |= self.some(0.6, expected_cost=exposed | {"ratio": ratio})
        for name, settings in (
            ("bornhuetter_ferguson", {}),
            ("cape_cod", exposed | self.some(0.5, trend=0.03, decay=self.one(0.0, 0.7))),
        ):
            if self.random() < 0.6 and (settings or "expected_cost" in models):
                of = self.choice(kinds)
                models |= self.one({name: settings | {"of": of}}, {f"{name}_{of}": settings})
        return models

    def change(self, name, groups):
        return {
            "name": name,
            "from_accident_year": YEAR - self.randint(-1, self.columns + 1),
            "from_development": self.first + self.randint(0, 3),
            "share_of": self.one("payments", "incurred_cost"),
            "change": {self.choice(list(groups)): self.uniform(-0.03, 0.06)},
        } | self.some(first_year_share=0.25)

    def premium(self, groups):
        dated = self.some(0.5, money_of=YEAR - 1)
        size = {"years": self.randint(1, 4)}
        if (
            any({"ppci", "ppcs"} & set(models) for models in groups.values())
            and self.random() < 0.6
        ):
            size = {"method": "by_group"} | self.some(
                1.0 * any("ppcs" in m for m in groups.values()), utilisation={"lump_sum": 0.2}
            )
        on = {"frequency_on": self.one("real_wages", "projected_wages")}
        claims = self.one(
            {},
            {"growth": 0.02},
            {"frequency_years": 3} | on,
            {"frequency": given(3.0) | dated} | on,
        )
        return {
            "conventions": self.conventions(PremiumConventions),
            "years_ahead": self.randint(1, 2),
            "hindsight": {"discount_to": self.one("start", "middle", "renewal")}
            | self.some(future_rate=0.02),
            "wages": self.some(
                base={"amount": 6e8, "reason": WHY}, growth=[0.01], inflation_years=1.5
            ),
            "claims": claims if self.counted else {},
            "average_size": size | self.some(0.1 * self.counted, value=given(9000) | dated),
            "trend": self.some(
                0.2, inflation=0.03, superimposed=0.02, inflation_years=1.2, superimposed_years=0.5
            ),
            "expenses": {
                "commission": {"average": 3} | self.some(simple=True),
                "administration": given(0.1),
            },
            "margin": 0.1,
        } | self.some(
            discount=0.03,
            loadings={"new": {"label": self.one("A", "Other"), "rate": 0.02}},
            levies={"fund": given(0.02)},
            interest_years=0.25,
            loss_ratio_decimals=3,
            reform={
                "name": self.one("B", "Other"),
                "risk_cost_change": 0.05,
                "loadings_share": 0.4,
            },
        )
