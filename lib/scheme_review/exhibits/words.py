"""The old home of `findings.words`."""

from scheme_review.findings.words import *  # noqa: F403
