"""`python -m scheme_review` is the same as `scheme-review`."""

from scheme_review.commands.cli import main

main()
