"""Actions on a payment group: its models, their weights and its selected ultimates."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from contextlib import suppress
from decimal import Decimal
from typing import Any, Literal, get_args

from scheme_review.loading.settings.changes import with_setting
from scheme_review.review.fields import entry_at, span
from scheme_review.review.origins import Keys
from scheme_review.review.paths import setting_at
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.review import Review
from scheme_review.selecting.actions.action import Action, Edit, OnColumns, Reason, run_of, some
from scheme_review.selecting.sets import joined, portfolio_named
from scheme_review.selecting.trials import Change, files_of
from scheme_review.selecting.typed import number_in, percent, refusal, setting_in
from scheme_review.valuation.models import MODELS, Model
from scheme_review.valuation.weights import model_weights


class OnGroup(Action):
    portfolio: str
    group: str

    def open(self, review: Review) -> Portfolio:
        if self.group not in (portfolio := portfolio_named(review, self.portfolio)).groups:
            raise refusal(f"There is no payment group called {self.group}.")
        return portfolio

    def title(self, review: Review) -> str:
        portfolio = self.open(review)
        return f"{portfolio.name}: " * (len(review.valued) > 1) + portfolio.groups[self.group]

    @property
    def keys(self) -> Keys:
        return self.portfolio, "groups", self.group

    @property
    def screen(self) -> str:
        return f"blend/{self.portfolio}/{self.group}"


class OnYears(OnGroup, OnColumns):
    """Its columns are the development years that the accident years have reached."""

    def by_year(self, review: Review) -> dict[int, str]:
        years = years_by_development(self.open(review))
        return {years[column]: text for column, text in self.typed(list(years)).items()}

    def years(self, review: Review) -> str:
        years = list(self.by_year(review))
        return run_of(years[-1], years[0])


class Weights(OnYears):
    """One model's weight. The others make up the rest."""

    kind: Literal["weights"]
    model: str

    def edit(self, review: Review, reason: Reason) -> Edit:
        portfolio = self.open(review)
        basis, table = portfolio.basis.groups[self.group], model_weights(portfolio, self.group)
        if self.model not in basis.models or len(basis.models) < 2:
            raise refusal("Weights need this model and another. Add a model first.")
        block, touched = setting_at(files_of(review), (*self.keys, "weights")), set()
        for year, text in self.by_year(review).items():
            was = {name: Decimal(f"{weight:.12g}") for name, weight in table.loc[year].items()}
            if (now := shared_out(was, self.model, number_in(text, "share"))) == was:
                continue
            own = entry_at(basis.weights_by(accident_year=True), year)
            touched.add(period := year if own else portfolio.development_of(year))
            key = f"{period}{'+' * (year == table.index[0] and not own)}"
            block = with_setting(block, [key], {n: percent(w) for n, w in now.items() if w})
        block = joined(block, touched)
        noted = [text for text in block if any(period in span(text) for period in touched)]
        keys = (*self.keys, "weights")
        return Edit([(keys, block)], [(*keys, text) for text in noted], judgement=True)

    def describe(self, review: Review) -> tuple[str, str]:
        model = MODELS[self.model].short if self.model in MODELS else self.model
        weights = some([percent(number_in(text, "share")) for text in self.texts])
        return self.title(review), f"Weight of {model} in {self.years(review)}: {weights}"

    def standing(self, review: Review) -> str:
        weights = model_weights(self.open(review), self.group).get(self.model, {})
        return some([percent(weights.get(year, 0.0)) for year in self.by_year(review)])

    @property
    def target(self) -> Hashable:
        return self.screen, self.model, self.columns


class Ultimates(OnYears):
    """A blank gives the year back to the models."""

    kind: Literal["ultimates"]

    def edit(self, review: Review, reason: Reason) -> Edit:
        block = dict(setting_at(files_of(review), (*self.keys, "ultimates")) or {})
        for year, text in self.by_year(review).items():
            if text.strip():
                block[str(year)] = {"value": setting_in(text), "reason": reason.needed}
            else:
                block.pop(str(year), None)
        return Edit([((*self.keys, "ultimates"), block or None)])

    def describe(self, review: Review) -> tuple[str, str]:
        typed = self.by_year(review).values()
        values = some([f"{setting_in(t):,}" if t.strip() else "by the models" for t in typed])
        return self.title(review), f"Ultimate for {self.years(review)}: {values}"

    def standing(self, review: Review) -> str:
        given = self.open(review).basis.groups[self.group].ultimates
        years = self.by_year(review)
        return some([f"{given[y].value:,.0f}" if y in given else "by the models" for y in years])

    @property
    def target(self) -> Hashable:
        return self.screen, "ultimates", self.columns


class AddModel(OnGroup):
    """It starts on all-year averages, and with no weight."""

    kind: Literal["add_model"]
    model: str

    def edit(self, review: Review, reason: Reason) -> Edit:
        portfolio = self.open(review)
        basis, offered = portfolio.basis.groups[self.group], dict(starters(portfolio, self.group))
        if self.model not in offered:
            raise refusal("The group has this model already, or lacks the data for it.")
        changes: list[Change] = [((*self.keys, self.model), offered[self.model])]
        if not basis.weights:
            whole = {f"{portfolio.first_development}+": dict.fromkeys(basis.models, "100%")}
            changes.append(((*self.keys, "weights"), whole))
        return Edit(changes, [(*self.keys, self.model)])

    def describe(self, review: Review) -> tuple[str, str]:
        return self.title(review), f"Add {MODELS[self.model].title}"

    def standing(self, review: Review) -> str:
        return ""

    @property
    def target(self) -> Hashable:
        return self.screen, self.model


def years_by_development(portfolio: Portfolio) -> dict[int, int]:
    return {portfolio.development_of(year): year for year in reversed(portfolio.accident_years)}


def shared_out(weights: dict[str, Decimal], model: str, weight: Decimal) -> dict[str, Decimal]:
    """The difference falls on the nearest models that have weight: later ones, then earlier.

    >>> was = {"a": Decimal("0.5"), "b": Decimal("0.5"), "c": Decimal(0)}
    >>> [float(each) for each in shared_out(was, "c", Decimal("0.2")).values()]
    [0.5, 0.3, 0.2]
    """
    if not 0 <= weight <= 1:
        raise refusal("A weight is from 0% to 100%.")
    names, new = list(weights), weights | {model: weight}
    others = [*names[names.index(model) + 1 :], *reversed(names[: names.index(model)])]
    for name in sorted(others, key=lambda name: not weights[name]):
        new[name] = max(new[name] + 1 - sum(new.values()), Decimal(0))
    return new


def starters(portfolio: Portfolio, group: str) -> Iterator[tuple[str, dict[str, Any]]]:
    """The other models that the group's data could support, each with settings to start from."""
    present = portfolio.basis.groups[group].models
    exposures = portfolio.tables.get("exposure", ())
    tries = ({f"{portfolio.first_development}+": {"average": "all"}}, {"average": "all"})
    for name, kind in MODELS.items():
        required = {n: f.annotation for n, f in kind.model_fields.items() if f.is_required()}
        for rule in tries if name not in present else ():
            choices = {
                n: [c for c in get_args(a) if c in list(exposures)] for n, a in required.items()
            }
            settings = {n: found[0] if found else rule for n, found in choices.items()}
            with suppress(ValueError):
                if _is_possible(kind.model_validate(settings), portfolio, group):
                    yield name, settings
                break


def _is_possible(model: Model, portfolio: Portfolio, group: str) -> bool:
    has_data = all(file in portfolio.triangles for file, _ in model.needs(portfolio, group))
    counted = model.claim_kind in (None, *portfolio.basis.claims)
    return has_data and counted and not any(model.check_basis(portfolio, group))
