"""The old home of `review.formats`."""

from scheme_review.review.formats import *  # noqa: F403
