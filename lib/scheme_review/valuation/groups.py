"""One payment group's estimate: its models selected, projected, put back and blended."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import pandas as pd

from scheme_review.review.basis import Shock
from scheme_review.review.memo import Memo
from scheme_review.review.portfolio import Portfolio
from scheme_review.valuation.benefits import Levels, benefit_levels, changes_to
from scheme_review.valuation.counts import NO_SHOCK, Counts
from scheme_review.valuation.economy import scaled, superimposed_index, with_superimposed
from scheme_review.valuation.models import Experience, Model, Selected, models_of
from scheme_review.valuation.selections import Adopted, SelectionSet
from scheme_review.valuation.weights import blend, model_weights, selected_cash

MOST_ROUNDS = 60  # For the levels of benefits to settle. Most take one or two.


@dataclass(frozen=True, eq=False)
class GroupEstimate:
    """Cash flows by accident year and year ahead, in current values with superimposed inflation.

    Each model's are before benefit changes, as are the `blended` ones. `changed` has those
    changes, and `adopted` also has any ultimates that the basis selects.
    """

    experiences: Mapping[str, Experience]
    selected: Selected
    models: Mapping[str, pd.DataFrame]
    weights: pd.DataFrame
    blended: pd.DataFrame
    levels: Levels | None
    changed: pd.DataFrame
    adopted: pd.DataFrame
    settled: bool = True  # Whether the levels and the projection came to agree.

    @property
    def future_levels(self) -> pd.DataFrame:
        like = self.blended
        return self.levels.future if self.levels else pd.DataFrame(1.0, like.index, like.columns)


def group_selections(portfolio: Portfolio, group: str) -> Iterator[SelectionSet]:
    """Every model's sets of selections, with their whole names and paths."""
    for name, model in models_of(portfolio, group).items():
        short = model.short if model.short.isupper() else model.title
        for each in model.selection_sets():
            path = ("groups", group, name)
            yield replace(
                each,
                name=f"{group}.{name}{each.name}",
                path=(*path, *each.path),
                label=f"{portfolio.groups[group]}, {short} {each.label}".strip(),
                tail_path=(*path, *each.tail_path) if each.tail_path else (),
            )


def estimate_group(
    portfolio: Portfolio, group: str, counts: Counts, selected: Selected | None = None
) -> GroupEstimate:
    """Selections that are not given are made. History's level of benefits depends a little on the
    projection, so with benefit changes the two are repeated until they agree."""
    levels = benefit_levels(portfolio, group) if changes_to(portfolio, group) else None
    settled = True
    for _ in range(MOST_ROUNDS):
        memo = Memo()
        experiences = {
            name: Experience(portfolio, group, name, counts, levels, memo)
            for name in models_of(portfolio, group)
        }
        chosen = choose(experiences) if selected is None else selected
        models = {name: model_cash(each, chosen) for name, each in experiences.items()}
        weights = model_weights(portfolio, group)
        blended = blend(models, weights)
        if (before := levels) is None:
            break
        held = any(each.holds_inflation for each in experiences.values())
        inflation = float(portfolio.economic["inflation"].iloc[0]) * held
        levels = benefit_levels(portfolio, group, blended, before, inflation)
        if levels.agrees_with(before) or not any(each.levelled for each in experiences.values()):
            break
    else:
        settled = False
    changed = scaled(blended, levels.future) if levels else blended
    adopted = with_ultimates(changed, portfolio, group)
    return GroupEstimate(
        experiences, chosen, models, weights, blended, levels, changed, adopted, settled
    )


def choose(experiences: Mapping[str, Experience]) -> dict[str, Adopted]:
    return {
        name + part: adopted
        for name, experience in experiences.items()
        for part, adopted in experience.model.choose(experience).items()
    }


def model_cash(experience: Experience, selected: Selected) -> pd.DataFrame:
    return put_back(experience, experience.model.project(experience, selected))


def put_back(experience: Experience, cash: pd.DataFrame) -> pd.DataFrame:
    """From a model's footing to current values with superimposed inflation."""
    portfolio, rate = experience.portfolio, experience.model.superimposed
    return with_superimposed(experience.without_inflation(cash), portfolio, rate)


def with_ultimates(cash: pd.DataFrame, portfolio: Portfolio, group: str) -> pd.DataFrame:
    if not portfolio.basis.groups[group].ultimates:
        return cash
    given, cash = selected_cash(portfolio, group, cash), cash.copy()
    cash.loc[given.index] = given
    return cash


def shocked(estimate: GroupEstimate, moved: Portfolio, shock: Shock) -> GroupEstimate:
    """The estimate with a case's change in the size and growth of payments.

    `moved` is the portfolio at the case's forward rates. Selected ultimates move as the rest do.
    """
    first = next(iter(estimate.experiences.values()))
    portfolio, group, ahead = first.portfolio, first.group, estimate.blended.columns

    def change(model: Model) -> pd.Series:
        case = shock if model.sensitive(portfolio) else NO_SHOCK
        growth = superimposed_index(moved, model.superimposed + case.superimposed, ahead)
        return (
            growth / superimposed_index(portfolio, model.superimposed, ahead) * (1 + case.payments)
        )

    models = {
        n: scaled(estimate.models[n], change(m)) for n, m in models_of(portfolio, group).items()
    }
    blended = changed = blend(models, estimate.weights)
    if levels := estimate.levels:
        if portfolio.basis.conventions.benefit_changes == "on_top":
            levels = benefit_levels(portfolio, group, blended, levels)  # A share of the new cost.
        changed = scaled(blended, levels.future)
    given = changed.index.isin(list(portfolio.basis.groups[group].ultimates))
    adopted = changed.copy()
    adopted[given] = scaled(estimate.adopted, change(first.model))[given]
    return replace(estimate, models=models, blended=blended, changed=changed, adopted=adopted)
