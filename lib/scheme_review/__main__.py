"""`python -m scheme_review` is the same as `scheme-review`."""

from scheme_review.cli import main

main()
