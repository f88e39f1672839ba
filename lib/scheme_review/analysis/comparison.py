"""A portfolio's models side by side, and what each implies for the cost of an accident year."""

from __future__ import annotations

import pandas as pd

from scheme_review.analysis.experience.statistics import accident_years, over
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.years import TOTAL
from scheme_review.valuation.economy import scaled
from scheme_review.valuation.exposure import real_exposure
from scheme_review.valuation.faults import Weight
from scheme_review.valuation.groups import GroupEstimate
from scheme_review.valuation.models import MODELS, models_of
from scheme_review.valuation.valuation import Valuation

ADOPTED = "adopted"
EXPOSURES = ("wages", "premium", "workers")


def compared_groups(portfolio: Portfolio) -> list[str]:
    return [group for group in portfolio.groups if len(models_of(portfolio, group)) > 1]


def by_group(valuation: Valuation) -> dict[str, pd.DataFrame]:
    """For each group with several models: outstanding by accident year and model, in current
    values after benefit changes, and the `adopted` estimate."""
    return {g: _estimates(valuation.groups[g]) for g in compared_groups(valuation.portfolio)}


def outstanding(valuation: Valuation, groups: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """The whole portfolio, with each model in turn taking all the weight in the groups that have
    it. What a model cannot value is unknown, and so is any sum that includes it."""
    adopted = valuation.outstanding("current")
    columns = {}
    for name in MODELS:
        if gaps := [each[name] - each[ADOPTED] for each in groups.values() if name in each]:
            gap = pd.concat(gaps, axis=1).sum(axis=1, skipna=False)
            columns[name] = adopted + gap.reindex(adopted.index, fill_value=0.0)
    table, portfolio = pd.DataFrame(columns | {ADOPTED: adopted}), valuation.portfolio
    table = portfolio.with_earlier(table).mask(portfolio.with_earlier(table.isna() * 1.0) > 0)
    return pd.concat([table, table.sum(skipna=False).to_frame(TOTAL).T])


def group_totals(groups: dict[str, pd.DataFrame]) -> pd.DataFrame:
    totals = pd.DataFrame({group: table.sum(skipna=False) for group, table in groups.items()})
    return totals.T[[name for name in (*MODELS, ADOPTED) if name in totals.index]]


def reliance(valuation: Valuation) -> pd.Series:
    """Each model's share of the weight, over all the amounts that are blended."""
    shares = [
        each.weights.mul(each.blended.sum(axis=1).abs(), axis=0).sum()
        for each in (valuation.groups[group] for group in compared_groups(valuation.portfolio))
    ]
    amounts = pd.concat(shares, axis=1).sum(axis=1)
    return (amounts / (amounts.sum() or 1.0)).sort_values(ascending=False, kind="stable")


def exposure_kind(portfolio: Portfolio) -> str:
    """What cost is set against: as in the first model that has an exposure, or else the first
    that is known."""
    models = (m for group in portfolio.groups for m in models_of(portfolio, group).values())
    kinds = (*(model.exposure for model in models if hasattr(model, "exposure")), *EXPOSURES)
    return next((kind for kind in kinds if len(real_exposure(portfolio, kind))), EXPOSURES[0])


def implied(valuation: Valuation, estimates: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """By accident year and model: `average_size`, `cost_ratio` and `case_estimate_ratio`."""
    portfolio, years = valuation.portfolio, accident_years(valuation)
    unpaid = estimates.reindex(years.index)
    cost = unpaid.add(years["real_paid"], axis=0)
    exposure = real_exposure(portfolio, exposure_kind(portfolio)).reindex(years.index)
    return {
        "average_size": cost.apply(over, bottom=years["claims"]),
        "cost_ratio": cost.apply(over, bottom=exposure),
        "case_estimate_ratio": unpaid.apply(over, bottom=years["case_estimates"]),
    }


def _estimates(estimate: GroupEstimate) -> pd.DataFrame:
    columns = {
        name: scaled(cash, estimate.future_levels)
        .sum(axis=1, skipna=False)
        .drop(_unfounded(estimate, name))
        for name, cash in estimate.models.items()
    }
    return pd.DataFrame(columns | {ADOPTED: estimate.adopted.sum(axis=1)})


def _unfounded(estimate: GroupEstimate, name: str) -> list[int]:
    """The years in which a model has no weight, and has only a stand-in to show."""
    experience, weights = estimate.experiences[name], estimate.weights[name]
    idle, models = list(weights.index[weights == 0]), estimate.experiences
    used = [each for each in (name, *experience.model.draws_on()) if each in models]
    patterns = (estimate.selected[n + part] for n in used for part in models[n].model.parts)
    if any(each.without_data and each.ratio.observed.empty for each in patterns):
        return idle

    def refused(years: list[int]) -> bool:
        trial = pd.Series(weights.index.isin(years) * 1.0, weights.index)
        faults = experience.model.check_projection(experience, estimate.selected, trial)
        return any(fault.weight is Weight.ERROR for fault in faults)

    return [year for year in idle if refused([year])] if idle and refused(idle) else []
