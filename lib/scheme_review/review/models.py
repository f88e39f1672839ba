"""The basis for one payment group. Each model's own settings are in `valuation/models/`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, model_validator

from scheme_review.review.fields import (
    Number,
    Rate,
    Settings,
    Share,
    Words,
    entry_at,
    no_overlap,
    span,
)

EARLIEST_YEAR = 1000  # A larger key of `weights` is an accident year, not a development year.


class ModelSettings(Settings):
    superimposed: Rate = 0.0
    trend_years: Annotated[int, Field(ge=2)] | None = None

    @property
    def parts(self) -> tuple[str, ...]:
        """What is added to the model's name to name each of its sets of selections."""
        return ()


class Ultimate(Settings):
    """An accident year's whole cost, paid and unpaid, in the money of the day."""

    value: Number
    reason: Words


def _adds_to_one(weights: dict[str, float]) -> dict[str, float]:
    if abs(sum(weights.values()) - 1) > 1e-9:
        raise ValueError(f"The weights add to {sum(weights.values()):.2%}. Make them add to 100%.")
    return weights


Weights = Annotated[dict[str, Share], AfterValidator(_adds_to_one)]


class GroupBasis(Settings):
    """The models that a group may have are added to this by `valuation.models`."""

    weights: Annotated[dict[str, Weights], Field(min_length=1)] | None = None
    ultimates: dict[int, Ultimate] = {}

    @property
    def models(self) -> dict[str, Any]:
        return {name: model for name, model in self if isinstance(model, ModelSettings)}

    def weights_by(self, accident_year: bool) -> Mapping[str, Mapping[str, float]]:
        """The weights for named accident years, or else those by development year."""
        entries = (self.weights or {}).items()
        return {k: w for k, w in entries if (span(k).start > EARLIEST_YEAR) == accident_year}

    def weights_at(self, accident_year: int, development: int) -> Mapping[str, float] | None:
        if not self.weights:
            return dict.fromkeys(self.models, 1.0)
        entry = entry_at(self.weights_by(accident_year=True), accident_year) or entry_at(
            self.weights_by(accident_year=False), development
        )
        return entry[1] if entry else None

    @model_validator(mode="after")
    def _weights_fit_models(self) -> Self:
        if not self.models:
            known = [
                name for name in type(self).model_fields if name not in GroupBasis.model_fields
            ]
            raise ValueError(f"Give at least one model: {', '.join(known)}.")
        if len(self.models) > 1 and not self.weights:
            raise ValueError("With more than one model, add weights: to blend them.")
        for periods, weights in (self.weights or {}).items():
            if unknown := set(weights) - set(self.models):
                raise ValueError(
                    f"The weights for {periods} name '{min(unknown)}', but this group's "
                    f"models are {', '.join(self.models)}. One with no settings is written {{}}."
                )
        for by_year in (True, False):
            no_overlap(dict(self.weights_by(by_year)))
        return self
