"""The optional settings of the second opinion: `basis/second_opinion.yml`."""

from __future__ import annotations

from typing import Annotated

from pydantic import Field

from scheme_review.review.fields import BasisFile, Count, Share


class SecondOpinionBasis(BasisFile):
    """`runs` and `seed` are the bootstrap's.

    A `systemic_variation` is added to Mack's to make the blend's range, in place of the width that
    real outcomes suggest.
    """

    runs: Annotated[Count, Field(ge=100, le=100_000)] = 10_000
    seed: Count = 1
    systemic_variation: Share | None = None
