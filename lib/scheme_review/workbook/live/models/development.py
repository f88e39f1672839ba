"""The paid and incurred chain ladders, and what the models that build on them share."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from scheme_review.valuation.models.development import (
    ALL_YEARS,
    LADDERS,
    ChainLadder,
    Kind,
    history_of,
)
from scheme_review.workbook.formula import (
    Cell,
    Term,
    choose,
    divide,
    larger,
    magnitude,
    total,
    value_of,
)
from scheme_review.workbook.live.chain_ladder import (
    DEVELOPED,
    ULTIMATE,
    History,
    Ladder,
    adopt_factors,
)
from scheme_review.workbook.live.curves import Curve, curve_block
from scheme_review.workbook.live.group import Footing
from scheme_review.workbook.live.models.projected import Projected
from scheme_review.workbook.live.projections import (
    by_accident_year,
    by_year_ahead,
    full_horizon,
    project,
)
from scheme_review.workbook.live.triangles import Grid, Place, combine
from scheme_review.workbook.page import FACTOR, MONEY, Input

NO_PATTERN = 1e-12  # Less of a pattern than this is rounding.


@dataclass(frozen=True)
class Years:
    """By accident year, where known: cost `to_date`, the case `estimates` in that, the share
    `developed`, what is `to_come`, and the `ultimate` cost."""

    to_date: Mapping[int, Term]
    estimates: Mapping[int, Term]
    developed: Mapping[int, Term]
    to_come: Mapping[int, Term]
    ultimate: Mapping[int, Term]


@dataclass(frozen=True, eq=False)
class Family(Footing):
    """The one footing of a group's models that work on its own development.

    Each part is written where it is first needed. `expected` is the expected cost method's.
    """

    expected: dict[int, Cell] = field(default_factory=dict)

    @cached_property
    def paid(self) -> Ladder:
        return self._ladder("paid", self._paid_history)

    @cached_property
    def incurred(self) -> Ladder:
        paid, payments, closing = self._paid_history, self.payments, self.estimates
        self.page.heading("Incurred to date", "Payments to date plus case estimates.")
        totals = payments.like(self.page, MONEY, combine(paid.totals, closing, Cell.__add__))
        flows = self._pool_flows() if paid.pooled else payments
        return self._ladder("incurred", replace(paid, totals=totals, flows=flows, pace=payments))

    def years(self, kind: Kind) -> Years:
        return self._paid_years if kind == "paid" else self._incurred_years

    def timed(self, unpaid: Mapping[int, Term], note: str) -> Projected:
        """Spread what each year had unpaid when last seen over the rest of the paid pattern."""
        page, portfolio, (pattern, left) = self.page, self.portfolio, self._timing
        pooled, oldest = self._pool_timing, portfolio.accident_years[0]
        page.heading("Unpaid", f"{note} A year that has left the triangle is as last seen.")
        table = by_accident_year(page, portfolio, ("Unpaid", "Pattern left", "Per unit"))
        for year, amount in unpaid.items():
            seen = min(portfolio.year - year, self.payments.last_age)
            to_pay = total(pooled.row()) if pooled and year == oldest else left.at(seen + 1)
            whole = table.put(year, "Pattern left", to_pay, FACTOR)
            each = choose(whole > NO_PATTERN, table.put(year, "Unpaid", amount) / whole, 0)
            table.put(year, "Per unit", each)
        horizon = full_horizon(portfolio)

        def paid(year: int, ahead: int) -> Term:
            if unpaid.get(year, 0) == 0:
                return 0
            age = portfolio.year - year
            share = (left if ahead == horizon else pattern).at(age + ahead)
            share = pooled.at(ahead - 1) if pooled and year == oldest else share
            amount = table.cells[year, "Per unit"] * share
            if ahead > 1 or age > self.payments.last_age:
                return amount
            return choose(
                table.cells[year, "Pattern left"] > NO_PATTERN, amount, table.cells[year, "Unpaid"]
            )

        heading = (
            "Projected payments",
            "Timed by the paid pattern, or with none left all in the first year.",
        )
        return Projected(project(page, portfolio, heading, horizon, paid))

    @cached_property
    def _paid_history(self) -> History:
        """Which years are pooled, and which are averaged last, is as the library has it."""
        like = history_of(self.experience, "paid")
        known = like.cumulative.cells.stack().dropna()
        totals = self._completed({(int(p), int(d)): total for (p, d), total in known.items()})
        return History(totals, self.payments, like.own_pool, like.began, like.last_resort)

    def _completed(self, solved: Mapping[Place, float]) -> Grid:
        """Running totals. Payments that the triangle lacks are as the library guesses them."""
        page, payments, guesses = self.page, self.payments, dict[Place, Term | Input]()
        for (period, d), amount in solved.items():
            own, before = payments.cells.get((period, d)), solved.get((period - 1, d - 1))
            if own is None or (before is None and d > payments.developments[0]):
                guesses[period, d] = Input(amount - (before or 0.0) - value_of(own or 0), "solved")
        taken: Mapping[Place, Cell] = {}
        if guesses:
            note = "Unknown, or before the first row: from any running totals, or in proportion."
            page.heading("Payments taken to have been made", note)
            taken = payments.like(page, MONEY, guesses).cells
        page.heading("Paid to date", "Running totals of the payments.")
        block = payments.block(page, MONEY, min(solved, default=(payments.latest,))[0])
        for at in sorted(solved):
            before = block.cells.get((at[0] - 1, at[1] - 1), 0)  # type: ignore[assignment]
            block.put(*at, before + payments.cells.get(at, 0) + taken.get(at, 0))  # type: ignore[operator]
        return replace(payments, cells=block.cells)

    def _pool_flows(self) -> Grid:
        """What the open-ended column incurs in each year."""
        payments, closing, last = self.payments, self.estimates, self.payments.developments[-1]
        flows = {}
        for year, paid in payments.column(-1).items():
            places = [(year, last), (year - 1, last - 1), (year - 1, last)]
            if all(place in closing.cells for place in places):
                now, joined, stayed = (closing.cells[place] for place in places)
                flows[year, last] = paid + now - joined - stayed
        self.page.heading(
            "Incurred in the open-ended column", "Payments plus the rise in case estimates."
        )
        return payments.like(self.page, MONEY, flows)

    def _ladder(self, kind: Kind, history: History) -> Ladder:
        """With no chain ladder on payments, all years' averages stand in."""
        model = self.portfolio.basis.groups[self.group.key].models.get(LADDERS[kind])
        select, tail = (model.select, model.tail) if model else (ALL_YEARS, None)
        _, pattern = adopt_factors(
            self.page, history, select, tail, self.solved_decay(LADDERS[kind])
        )
        return Ladder(self.page, history, pattern, full_horizon(self.portfolio), MONEY)

    @cached_property
    def _paid_years(self) -> Years:
        return self._years(self.paid)

    @cached_property
    def _incurred_years(self) -> Years:
        return self._years(self.incurred)

    def _years(self, ladder: Ladder) -> Years:
        portfolio, history, paid = self.portfolio, ladder.history, self._paid_history
        years = portfolio.accident_years[history.pooled :]
        to_date = {year: history.latest[year] for year in years if year in history.latest}
        estimates = {y: 0 if history is paid else t - paid.latest[y] for y, t in to_date.items()}
        to_come: dict[int, Term] = {
            y: ladder.table.cells[y, ULTIMATE] - t for y, t in to_date.items()
        }
        developed: dict[int, Term] = dict(ladder.table.down(DEVELOPED))
        for year in years:
            if year not in to_date and year in history.ages:
                developed[year] = divide(
                    ladder.pattern.reached.at(history.ages[year]), ladder.whole
                )
            if year not in to_date and portfolio.year - year > self.payments.last_age:
                estimates[year] = to_come[year] = 0
        if history.pooled:
            oldest = portfolio.accident_years[0]
            developed.pop(oldest, None)
            estimates[oldest] = (
                0 if history is paid else self.estimates.column(-1).get(self.estimates.latest, 0)
            )
            adds = self._pool_row(ladder, "Development of the open-ended column", lambda x: x)
            to_come[oldest] = total(adds.row())
        return Years(to_date, estimates, developed, to_come, ladder.table.down(ULTIMATE))

    def _pool_row(self, ladder: Ladder, title: str, of: Callable[[Term], Term]) -> Curve:
        """Something `of` what the open-ended column adds in each year ahead."""
        pool, portfolio = ladder.pool, self.portfolio
        years = range(portfolio.year + 1, portfolio.year + ladder.longest + 1)
        amounts = [pool.on(ladder.pattern.curve, year) for year in years] if pool else []
        amounts = [of(amount) for amount in amounts if amount != 0]
        self.page.heading(title, "Each older year's size times what the pattern adds.")
        block = by_year_ahead(self.page, portfolio, ["Oldest row"], len(amounts), MONEY)
        return Curve([block.put("Oldest row", k, amount) for k, amount in enumerate(amounts, 1)])

    @cached_property
    def _pool_timing(self) -> Curve | None:
        """The years in an open-ended column are at many ages, so it is timed by its own run-off."""
        if not self.paid.history.pooled:
            return None
        timing = self._pool_row(self.paid, "Timing of the open-ended column", magnitude)
        return timing if any(map(value_of, timing.cells)) else None

    @cached_property
    def _timing(self) -> tuple[Curve, Curve]:
        """The paid pattern without any recoveries, and what is left of it from each age."""
        curve, page = self.paid.pattern.curve, self.page
        page.heading("Timing of payments", "What the paid pattern adds, and at least nil.")
        block = curve_block(page, self.payments, ("Paid", "Left to pay"), len(curve.cells), FACTOR)
        left: Term = 0
        for age in reversed(block.columns):
            left = block.put(
                "Left to pay", age, block.put("Paid", age, larger(curve.at(age), 0)) + left
            )
        return Curve(block.box("Paid"), curve.endless), Curve(
            block.box("Left to pay"), curve.endless
        )


def paid_chain_ladder(family: Family, name: str, model: ChainLadder) -> Projected:
    ladder, portfolio = family.paid, family.portfolio
    pool = ladder.pool

    def paid(year: int, ahead: int) -> Term:
        if pool and year <= pool.youngest:
            return pool.on(ladder.pattern.curve, portfolio.year + ahead)
        return ladder.adds(year, range(ahead, ahead + 1))

    heading = "Projected payments", "Each year's size times what the pattern adds."
    return Projected(project(family.page, portfolio, heading, ladder.longest, paid))


def incurred_chain_ladder(family: Family, name: str, model: ChainLadder) -> Projected:
    years = family.years("incurred")
    unpaid = {year: years.to_come[year] + held for year, held in years.estimates.items()}
    return family.timed(unpaid, "Development to come, plus case estimates.")
