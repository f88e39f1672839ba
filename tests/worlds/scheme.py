"""Made-up schemes whose whole future is known. Nothing here uses the library.

Every payment of every accident year is worked out from first principles: claims, times a payment
per claim by age, times the levels of wages, superimposed inflation and benefits when it is paid.
"""

import math
import random
from dataclasses import dataclass, field
from functools import cache

import numpy as np

YEAR = 2024  # The first valuation. Amounts per claim are at its date's level.
AGES = 260
MATURE = YEAR - 110


@dataclass(eq=False)
class Change:
    start: int
    rates: dict
    from_age: int
    first_share: float
    of_incurred: bool


@dataclass(eq=False)
class Group:
    """`pattern` is per claim, by age. Case estimates are `bias` times what is truly outstanding."""

    pattern: np.ndarray
    superimposed: float
    bias: np.ndarray
    models: list
    part_paid: bool


@dataclass(eq=False)
class World:
    """`ending` is how payments end: with the triangle, by `decay` for ever, or at the age `until`."""

    seed: int
    began: int
    first_row: int
    last_age: int
    open_ended: bool
    by_accident: bool
    first_development: int
    ending: str
    decay: float
    until: int
    claims: dict
    frequency: float
    reporting: np.ndarray
    closing: np.ndarray
    indexed: bool
    wage_growth: dict
    discount: list
    added: bool
    groups: dict
    changes: list
    handling: float
    reinsurance: float
    growth: list
    loadings: float
    irregular: bool
    opening_counts: bool
    unknowable: list = field(default_factory=list)

    def inflation(self, year):
        return self.wage_growth[min(max(year, min(self.wage_growth)), max(self.wage_growth))]

    def interest(self, year):
        return self.discount[min(year - YEAR, len(self.discount)) - 1]

    def level(self, growth, year, middle):
        """A level at the end or the middle of a year, which is 1 at the first valuation."""
        years = range(min(year, YEAR) + 1, max(year, YEAR) + 1)
        level = math.prod(growth(each) for each in years) ** (1 if year > YEAR else -1)
        return level / math.sqrt(growth(year)) if middle else level

    @cache  # noqa: B019
    def wages_level(self, year, middle=True):
        return self.level(lambda each: 1 + self.inflation(each), year, middle)

    @cache  # noqa: B019
    def superimposed_level(self, group, year, middle=True):
        rate = self.groups[group].superimposed
        return self.level(lambda y: 1 + rate / (1 + self.inflation(y) * self.added), year, middle)

    def wages(self, year):
        return self.claims[year] / self.frequency * 1e6 * self.wages_level(year)

    @cache  # noqa: B019
    def real_payments(self, group, accident_year):
        """By age, before wage inflation."""
        growth = self._growth(group)[accident_year - MATURE :][:AGES]
        payments = self.claims[accident_year] * self.groups[group].pattern * growth
        for change in self.changes:
            share = change.rates.get(group, 0) * (accident_year >= change.start)
            share *= change.first_share if accident_year == change.start else 1
            affected = payments * (np.arange(AGES) >= change.from_age)
            if change.of_incurred and affected.sum():
                share *= payments.sum() / affected.sum()
            payments = payments + share * affected
        return payments

    @cache  # noqa: B019
    def _growth(self, group):
        rate = self.groups[group].superimposed
        steps = np.array(
            [
                1 + rate / (1 + self.inflation(y) * self.added)
                for y in range(MATURE, YEAR + 5 + AGES)
            ]
        )
        ends = steps.cumprod()
        return ends / np.sqrt(steps) / ends[YEAR - MATURE]

    def paid(self, group, accident_year, age):
        return self.real_payments(group, accident_year)[age] * self.wages_level(accident_year + age)

    def estimate(self, group, accident_year, age):
        left = self.real_payments(group, accident_year)[age + 1 :].sum()
        return left * self.groups[group].bias[age] * self.wages_level(accident_year + age, False)

    @cache  # noqa: B019
    def flow(self):
        """For one claim incurred, by age: those handled, finalised, and active at the end."""
        handled, active = np.zeros(AGES), np.zeros(AGES)
        for age in range(AGES):
            handled[age] = (active[age - 1] if age else 0) + self.reporting[age]
            active[age] = handled[age] * (1 - self.closing[age])
        return handled, handled - active, active

    def settled_cost(self, group, accident_year, age):
        """All that was paid on the claims that settle now. Each open claim is paid alike."""
        held = 0.0
        for each in range(age + 1):
            held += self.paid(group, accident_year, each)
            cost, held = held * self.closing[each], held * (1 - self.closing[each])
        return cost

    def discounted(self, payments, year):
        """Real payments in each year after `year`: as they will be paid, and discounted to its end."""
        years = range(year + 1, year + 1 + len(payments))
        wages = np.array([1 + self.inflation(each) for each in years])
        interest = np.array([1 + self.interest(each) for each in years])
        inflated = payments * self.wages_level(year, False) * wages.cumprod() / np.sqrt(wages)
        return inflated, inflated / (interest.cumprod() / np.sqrt(interest))

    def future(self, year, accident_years=None):
        """Real payments in each of the hundred years after `year`, on the accidents up to it."""
        return sum(
            self.real_payments(group, accident_year)[year - accident_year + 1 :][:100]
            for group in self.groups
            for accident_year in accident_years or range(self.began, year + 1)
        )

    def truth(self, year=YEAR):
        """The true figures at a valuation, under the result keys."""
        real = self.future(year)
        inflated, discounted = self.discounted(real, year)
        priced = YEAR + len(self.growth)
        cost = self.discounted(self.future(priced - 1, [priced]), priced - 1)[1].sum()
        return {
            "fund.outstanding.current.total": real.sum() * self.wages_level(year, False),
            "fund.outstanding.inflated.total": inflated.sum(),
            "fund.outstanding.discounted.total": discounted.sum(),
            "fund.provision.central": discounted.sum() * (1 + self.handling) - self.reinsurance,
        } | (
            {"premium.forecast.rate": cost / (1 - self.loadings) / self.wages(priced)}
            if year == YEAR
            else {}
        )


PER_CLAIM = ["ppci", "ppac", "ppcf", "ppcs"]
DEVELOPING = [
    "pce",
    "chain_ladder",
    "incurred_chain_ladder",
    "expected_cost",
    "bornhuetter_ferguson",
    "cape_cod",
]


def draw(seed):
    """A world with every option drawn at random."""
    draw = random.Random(seed)
    last, open_ended = draw.randint(2, 6), draw.random() < 0.4
    ending = draw.choice(["decay", "decay", "until"] + ["triangle"] * 3 * (not open_ended))
    by_accident = not open_ended and draw.random() < 0.6
    first_row = YEAR - last - draw.choice([0, 1, 3, 6] if by_accident else [2, 3, 6])
    began = first_row - (0 if by_accident else draw.choice([0, 1, last]))
    if not by_accident and draw.random() < (0.6 if open_ended else 0.15):
        began = MATURE
    decay, until = draw.uniform(0.4, 0.8), last + draw.randint(2, 8)
    irregular, trend = draw.random() < 0.5, draw.uniform(-0.04, 0.07)
    growth = [draw.choice([0, draw.uniform(-0.03, 0.06)]) for _ in range(draw.choice([1, 1, 2]))]
    claims = {
        y: 100 * (1 + trend) ** (y - YEAR) * (draw.uniform(0.7, 1.3) if irregular else 1)
        for y in range(MATURE, YEAR + 1)
    }
    for ahead in (1, 2):
        claims[YEAR + ahead] = claims[YEAR + ahead - 1] * (1 + [*growth, 0][ahead - 1])

    reporting = np.zeros(AGES)
    reporting[: last - 1 or 1] = [draw.uniform(0.5, 1) * 0.25**age for age in range(last - 1 or 1)]
    closing = np.full(AGES, 1.0 if ending == "triangle" else 1 - decay)
    closing[: last - 1] = [draw.uniform(0.1, 0.5) for _ in range(last - 1)]
    closing[last - 1] = 1 - decay

    indexed, added = draw.random() < 0.7, draw.random() < 0.25
    family = PER_CLAIM + DEVELOPING if indexed else draw.choice([PER_CLAIM, DEVELOPING])
    steady = added or (not indexed and family is DEVELOPING)
    rate = draw.choice([0, draw.uniform(0.01, 0.05), draw.uniform(0.01, 0.05)])
    wage_growth = {y: rate if steady else draw.uniform(0, 0.05) for y in range(YEAR - 20, YEAR + 4)}
    if (
        not indexed and family is PER_CLAIM
    ):  # With no index, averages need wages to have been level.
        wage_growth |= dict.fromkeys(range(YEAR - 20, YEAR + 1), 0.0)
    if ending == "until":  # Claims would stay open, and their estimates would not fall steadily.
        family = [m for m in family if m not in ("pce", "incurred_chain_ladder", "ppcs")]
        family = [m for m in family if not (open_ended and m in ("ppac", "ppcf"))]

    groups = {}
    for name in draw.choice([["total"], ["total"], ["weekly", "legal"]]):
        pattern = np.array(
            [draw.uniform(200, 1500) for _ in range(last + 1)] + [0.0] * (AGES - last - 1)
        )
        if ending != "triangle":
            pattern[last:] = pattern[last - 1] * decay ** np.arange(1, AGES - last + 1)
            pattern[until + 1 :] *= ending == "decay"
        bias = np.full(AGES, draw.uniform(0.8, 1.1))
        bias[: last - 1] = [draw.uniform(0.6, 1.1) for _ in range(last - 1)]
        models = draw.sample(family, min(draw.choice([1, 1, 2, 3]), len(family)))
        superimposed = draw.choice([0, draw.uniform(-0.02, 0.06), draw.uniform(0.01, 0.06)])
        groups[name] = Group(pattern, superimposed, bias, models, draw.random() < 0.5)

    changes = [
        Change(
            YEAR - draw.randint(-1, last + 3),
            {
                name: draw.uniform(-0.25, 0.25) * (0.2 if of_incurred else 1)
                for name in groups
                if name != "legal"
            },
            draw.choice([0, 0, 1, last - 1]),
            draw.choice([1, 1, 0.75]),
            of_incurred,
        )
        for of_incurred in draw.choice([[], [], [False], [True], [False, True]])
    ]
    world = World(
        seed, began, first_row, last, open_ended, by_accident, draw.choice([0, 0, 1]), ending, decay, until,
        claims, draw.uniform(2, 20), reporting / reporting.sum(), closing, indexed, wage_growth,
        [draw.uniform(0, 0.06) for _ in range(draw.choice([1, 4]))], added, groups, changes,
        draw.choice([0, 0.06]), draw.choice([0, 5000]), growth, draw.choice([0, 0.25]), irregular,
        draw.random() < 0.93,
    )  # fmt: skip
    world.unknowable = list(_unknowable(world))
    return world


def _unknowable(world):
    """Why the files of such a scheme cannot determine its true liabilities, if they cannot."""
    runs_on, older = world.ending != "triangle", world.began < world.first_row
    if world.began == MATURE and runs_on and not world.open_ended:
        yield "the tail pays on accident years older than the data"
    steady = world.began == MATURE and not world.irregular
    pooled_before = world.open_ended and world.began <= world.first_row - world.last_age
    if pooled_before and world.ending == "until" and not steady:
        yield "a pooled column that ends depends on the unknown sizes of its years"
    part_paid = any(group.part_paid and "ppcs" in group.models for group in world.groups.values())
    if part_paid and (runs_on or older):
        yield "part-paid claims settle outside the triangle"
    if older and not world.opening_counts:
        yield "the claims of years before the first row are not given"
