"""The product's figures for a known world, beside the truth."""

from dataclasses import dataclass
from unittest import mock

from scheme_review.analysis.movement.reconciliation import reconcile
from scheme_review.analysis.movement.split import split_change
from scheme_review.loading.load import checked_review
from scheme_review.pricing.forecast import forecast
from scheme_review.valuation.valuation import value
from scheme_review.yearly.roll_forward import roll_forward
from worlds.review import write_data, write_world
from worlds.scheme import YEAR

TOLERANCE = 0.001


@dataclass
class Verdict:
    """`errors` are relative. A `movement` is over the opening estimate."""

    errors: dict
    warnings: list

    @property
    def misses(self):
        return {key: error for key, error in self.errors.items() if not abs(error) <= TOLERANCE}


def figures_of(review):
    valuation = value(review.insured)
    figures = {
        f"fund.outstanding.{m}.total": valuation.outstanding(m).sum()
        for m in ("current", "inflated", "discounted")
    }
    return figures | {
        "fund.provision.central": valuation.provision.central,
        "premium.forecast.rate": forecast(review).rate,
    }


def second_year(world, first, second):
    """Rolled forward, with a year that went exactly as expected. No notebook is run for it."""
    with mock.patch("scheme_review.yearly.roll_forward.last_results", return_value={}):
        roll_forward(first, second)
    write_data(world, second, YEAR + 1)
    return second


def judge(world, folder):
    review = checked_review(write_world(world, folder / "first"))
    figures = figures_of(review)
    errors = {key: figures[key] / true - 1 for key, true in world.truth().items()}
    warnings = [str(each) for each in review.warnings if each.file.startswith("basis/")]
    # Averages per claim cannot follow wages with no index, and the draft says so.
    if world.indexed or world.inflation(YEAR) == world.inflation(YEAR + 1):
        later = checked_review(second_year(world, folder / "first", folder / "second"))
        valuation, figures = value(later.insured), figures_of(later)
        errors |= {
            f"{key}, a year on": figures[key] / true - 1
            for key, true in world.truth(YEAR + 1).items()
        }
        rolled = reconcile(valuation, later.prior).sum()
        causes = split_change(valuation, later).sum().to_dict() | {"change": rolled["change"]}
        errors |= {
            f"movement: {cause}": amount / rolled["opening"] for cause, amount in causes.items()
        }
    return Verdict(errors, warnings)
