"""The optional settings of the second opinion: `basis/second_opinion.yml`."""

from __future__ import annotations

from typing import Annotated

from pydantic import Field

from scheme_review.review.fields import BasisFile, Count, Share


class SecondOpinionBasis(BasisFile):
    """`runs` and `seed` are the bootstrap's. `systemic_variation` widens the blend's range.

    Its default is a coefficient of variation chosen by benchmarks/margin.py.
    """

    runs: Annotated[Count, Field(ge=100, le=100_000)] = 10_000
    seed: Count = 1
    systemic_variation: Share = 0.17
