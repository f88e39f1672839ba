"""Payments per claim settled: one pattern sets the cost and a second sets its timing."""

from __future__ import annotations

from collections.abc import Mapping

from scheme_review.review.portfolio import claims_file
from scheme_review.valuation.models.settlements import Pattern, PerClaimSettled
from scheme_review.workbook.formula import Cell, Term, choose, divide, larger, smaller, total
from scheme_review.workbook.live.claim_numbers import ClaimNumbers
from scheme_review.workbook.live.curves import Curve, curve_block, repeated
from scheme_review.workbook.live.group import Footing
from scheme_review.workbook.live.models.per_claim import incurred_by_cell, own_pool, pooled_years
from scheme_review.workbook.live.models.projected import Projected
from scheme_review.workbook.live.pool import adopt_pattern
from scheme_review.workbook.live.projections import full_horizon, project
from scheme_review.workbook.live.selections import adopt
from scheme_review.workbook.live.tails import shape_of
from scheme_review.workbook.live.triangles import Grid, Place, cumulative
from scheme_review.workbook.page import COUNT, MONEY, PERCENT, Block, labels

UNPAID, LEFT, OPEN = "Outstanding", "Payment pattern left", "Share of the tail left"


def on_settled(footing: Footing, name: str, model: PerClaimSettled) -> Projected:
    page, portfolio, money = footing.page, footing.portfolio, footing.money(name)
    numbers, payments = footing.group.counts.claims[model.claims], footing.payments
    settled = footing.group.data.yearly(f"claims_settled_{model.claims}")
    cost = _settled_cost(footing, model, settled)
    heading = "Average settlement sizes", "The cost of the claims settled, over their number."
    ratio = footing.ratio(heading, cost, settled.cells, MONEY, trend=footing.trend)
    sizes = repeated(adopt(page, ratio, model.select, money))
    heading = "Settlement pattern", "Claims settled as a share of claims incurred."
    settling = _pattern(footing, f"{name}_settled", heading, settled, numbers, model.settled)
    costs, size = _average_size(footing, settling, sizes)
    page.heading("Payments in claims of average size", "Payments over the average size.")
    shares = payments.like(page, COUNT, {at: divide(c, size) for at, c in payments.cells.items()})
    heading = "Payment pattern", "Those as a share of claims incurred."
    paying = _pattern(footing, f"{name}_paid", heading, shares, numbers, model.paid)
    per_claim = _per_claim(footing, paying, size)
    table = _outstanding(footing, model, cost, (settling, costs, sizes, paying))
    pool = own_pool(footing, payments, numbers)
    older = pooled_years(footing, numbers, per_claim, pool) if portfolio.open_ended else None

    def paid(year: int, ahead: int) -> Term:
        age = portfolio.year - year + ahead
        if year in table.rows:
            unpaid, left = table.cells[year, UNPAID], table.cells[year, LEFT]
            at_once = unpaid if ahead == 1 else 0
            return (
                at_once if paying.at(age) == 0 else divide(unpaid * paying.at(age), left, at_once)
            )
        if older and year == portfolio.accident_years[0]:
            return older.on(per_claim, portfolio.year + ahead)
        return numbers.incurred(year) * per_claim.at(age)

    note = (
        "Shared by the pattern that is left, or with none all in the first year. A year whose "
        "settlements are pooled or unknown has its claims times the payment per claim."
    )
    cash = project(page, portfolio, ("Projected payments", note), full_horizon(portfolio), paid)
    return Projected(cash, per_claim)


def _pattern(
    footing: Footing,
    name: str,
    heading: tuple[str, str],
    flows: Grid,
    numbers: ClaimNumbers,
    basis: Pattern,
) -> Curve:
    ratio = footing.ratio(heading, flows, incurred_by_cell(footing, numbers, flows).cells, PERCENT)
    pool, solved = own_pool(footing, flows, numbers), footing.solved_decay(name)
    return adopt_pattern(footing.page, ratio, basis.select, shape_of(basis.tail), pool, solved)[
        1
    ].curve


def _average_size(footing: Footing, settling: Curve, sizes: Curve) -> tuple[Curve, Cell]:
    page = footing.page
    page.heading(
        "Cost settled", "For each claim incurred: the share settled times the size adopted."
    )
    block = curve_block(page, footing.payments, ["Cost"], len(settling.cells), MONEY)
    cells = [
        block.put("Cost", age, share * sizes.at(age)) for age, share in enumerate(settling.cells)
    ]
    costs = Curve(cells, settling.endless)
    return costs, page.line(
        "Average size", divide(total(costs.row()), total(settling.row())), MONEY
    )


def _per_claim(footing: Footing, paying: Curve, size: Cell) -> Curve:
    page = footing.page
    page.heading("Payment per claim", "The average size, shared out by the payment pattern.")
    each = page.line(
        "Average size over the whole pattern", divide(size, total(paying.row()), size), MONEY
    )
    block = curve_block(page, footing.payments, ["Payment"], len(paying.cells), MONEY)
    cells = [block.put("Payment", age, share * each) for age, share in enumerate(paying.cells)]
    return Curve(cells, paying.endless)


def _outstanding(
    footing: Footing, model: PerClaimSettled, cost: Grid, curves: tuple[Curve, ...]
) -> Block:
    """For the years whose settlements are all in the triangle."""
    page, portfolio, data = footing.page, footing.portfolio, footing.group.data
    settling, costs, sizes, paying = curves
    ultimate = footing.group.counts.claims[model.claims].ultimate
    settled = data.to_date(f"claims_settled_{model.claims}")
    part_paid = _part_payments(footing, model, cost, settled)
    own, last = portfolio.accident_years[portfolio.open_ended :], footing.payments.last_age
    years = [year for year in own if year in ultimate and year in settled]
    in_tail = [y for y in years if portfolio.year - y > last and settling.at(last + 1) != 0]
    page.heading(
        "Outstanding",
        "Ultimate claims less those settled, at the average size of the settlements to come, less "
        "part-payments. There are none of those in a year whose reported claims have all settled.",
    )
    columns = labels(
        ("To settle", "Average size", "Part paid", *[OPEN] * bool(in_tail), UNPAID, LEFT)
    )
    block = Block(page, "Accident year", labels(years), columns, MONEY, ("column",))
    for year in years:
        ahead = portfolio.year - year + 1, full_horizon(portfolio)
        claims = block.put(year, "To settle", larger(ultimate[year] - settled[year], 0), COUNT)
        size = divide(costs.total(*ahead), settling.total(*ahead), sizes.at(ahead[0]))
        whole = claims * block.put(year, "Average size", size)
        unpaid = whole - block.put(year, "Part paid", part_paid.get(year, 0))
        if year in in_tail:
            left, whole_tail = (total(settling.row(age)) for age in (ahead[0], last + 1))
            unpaid *= block.put(year, OPEN, divide(left, whole_tail, 1), PERCENT)
        block.put(year, UNPAID, unpaid)
        block.put(year, LEFT, paying.total(*ahead), PERCENT)
    return block


def _part_payments(
    footing: Footing, model: PerClaimSettled, cost: Grid, settled: Mapping[int, Cell]
) -> dict[int, Term]:
    page, payments = footing.page, footing.payments
    if cost is payments:
        return {}
    page.heading("Part-payments in the year", "Payments less the cost of the claims settled.")
    held = payments.like(
        page,
        MONEY,
        {at: payments.cells[at] - c for at, c in cost.cells.items() if at in payments.cells},
    )
    page.heading("Part-payments to date", "Running totals.")
    to_date, reported = (
        cumulative(page, held).to_date(),
        footing.group.data.to_date(claims_file(model.claims)),
    )
    known = to_date.keys() & reported.keys() & settled.keys()
    return {year: choose(reported[year] - settled[year] > 1e-9, to_date[year], 0) for year in known}


def _settled_cost(footing: Footing, model: PerClaimSettled, settled: Grid) -> Grid:
    """Whole costs by the year settled, with each part at the value of when it was paid.

    Payments stand in if there is no file of them.
    """
    page, portfolio, group, data = (
        footing.page,
        footing.portfolio,
        footing.group,
        footing.group.data,
    )
    name, footed = f"settled_cost_{group.key}", footing.payments
    index: Mapping[int, Term] = dict.fromkeys(footed.periods, 1)
    if f"current_values/{name}" in portfolio.triangles:
        cost, as_paid = data.yearly(f"current_values/{name}"), group.payments
    elif name in portfolio.triangles:
        cost, as_paid = data.yearly(name), data.yearly(f"payments_{group.key}")
        index = index if portfolio.wage_index is None else data.index("payment")
    else:
        return footed
    inside = [
        (p, d)
        for p, d in cost.cells
        if p in footed.periods and p in index and d in footed.developments
    ]
    factors = {at: index[at[0]] * footing.factor(at) for at in inside}
    gains = _paid_before(
        footing, (cost, as_paid, settled, data.yearly(claims_file(model.claims))), factors
    )
    page.heading(
        "Settled cost on one footing", "At the factor of the year settled, plus that gain."
    )

    def whole(at: Place) -> Term:
        """Claims that were open before the first row gain as the next in their column did."""
        latest = cost.cells[at] * factors[at]
        like = min((each for each in gains if each[1] == at[1] and each >= at), default=None)
        if like is None or like == at:
            return latest + gains.get(at, 0)
        return latest * (1 + divide(gains[like], cost.cells[like] * factors[like]))

    return footed.like(page, MONEY, {at: whole(at) for at in factors})


def _paid_before(
    footing: Footing, grids: tuple[Grid, ...], factors: Mapping[Place, Term]
) -> Mapping[Place, Cell]:
    """What a settled cost gains once its earlier part-payments take their own years' factors."""
    page, footed = footing.page, footing.payments
    cost, as_paid, settled, reported = (grid.cells for grid in grids)

    def table(title: str, note: str, number: str) -> Block:
        page.heading(title, note)
        return footed.block(page, number, min(footed.periods))

    still_open = table("Claims not yet settled", "At the end of the year.", COUNT)
    held = table(
        "Part-payments held", "Payments less settled cost so far, as they were paid.", MONEY
    )
    worth = table("Part-payments held, on one footing", "The same, each at its own factor.", MONEY)
    shares = table("Share that settles", "By number, but no more than the cost settled.", PERCENT)
    gains = table("Gain in settled cost", "That share of what earlier years' factors add.", MONEY)
    for at in sorted(factors.keys() & settled.keys()):
        before, is_first = (at[0] - 1, at[1] - 1), at[1] == footed.developments[0]
        if not (is_first or before in held.cells) or (
            footed.open_ended and at[1] == footed.developments[-1]
        ):
            continue
        handled = still_open.cells.get(before, 0) + reported.get(at, 0)
        gain: Term = 0
        if not is_first:
            was, claims = held.cells[before], still_open.cells[before] + reported.get(at, 0)
            by_number = choose(claims > 0, settled[at] / claims, 1)
            most = choose(was > 0, cost[at] / was, 1)
            share = shares.put(*at, larger(smaller(smaller(by_number, most), 1), 0))
            gain = gains.put(*at, share * (worth.cells[before] - was * factors[at]))
        if at in as_paid and at in footed.cells:
            still_open.put(*at, handled - settled[at])
            held.put(*at, held.cells.get(before, 0) + as_paid[at] - cost[at])
            worth.put(
                *at, worth.cells.get(before, 0) + footed.cells[at] - cost[at] * factors[at] - gain
            )
    return gains.cells
