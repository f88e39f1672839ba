"""How the valuation appendix introduces a payment group and describes its models."""

from __future__ import annotations

from scheme_review.exhibits.show import Sentence, Show
from scheme_review.exhibits.words import lower, percent
from scheme_review.review.models import Model, PerClaim, PerClaimIncurred, Tail, TailFactor
from scheme_review.review.portfolio import Portfolio


def short_name(model: str) -> str:
    return "Chain ladder" if model == "chain_ladder" else model.upper()


def open_group(show: Show, portfolio: Portfolio, group: str, model: str) -> None:
    """A group's heading and payments come once, before the first of its models."""
    if model == next(iter(portfolio.basis.groups[group].models)):
        show.heading(portfolio.groups[group])
        shown = show if len(portfolio.groups) > 1 else show.working
        title = f"{portfolio.groups[group]}: payments in the money of the day"
        shown.triangle(title, portfolio.triangle(f"payments_{group}"))


def model_notes(portfolio: Portfolio, model: Model) -> list[Sentence]:
    """Everything in a model's basis that its table of averages does not show."""
    tail, kind = getattr(model, "tail", None), getattr(model, "claims", "all")
    spreads = isinstance(model, PerClaimIncurred) and portfolio.open_ended
    overrides = model.overrides if isinstance(model, PerClaim) else ()
    return [
        kind != "all" and f"Measured against {lower(portfolio.kinds[kind])}.",
        bool(model.superimposed)
        and f"Superimposed inflation is {percent(model.superimposed, 2)} a year.",
        tail_note(Tail() if spreads and not isinstance(tail, Tail) else tail),
        *(
            f"† Accident year {cell.accident_year} takes {cell.value:,g} at development "
            f"{cell.development}. {cell.reason}"
            for cell in overrides
        ),
    ]


def tail_note(tail: object) -> Sentence:
    if isinstance(tail, TailFactor):
        return f"† A tail factor of {tail.factor:.4f} follows the last column. {tail.reason}"
    if not isinstance(tail, Tail):
        return None
    falling = (
        f"each year {percent(tail.decay)} of the one before"
        if tail.decay is not None
        else "falling geometrically"
    )
    until = f", up to development {tail.until}" if tail.until is not None else ""
    if tail.after is None:
        return f"The last column is a total for all later years, {falling}{until}."
    total = f" adds to {tail.total:,g}," if tail.total is not None else " continues,"
    sentence = f"After development {tail.after} the tail{total} {falling}{until}."
    return f"{sentence} {tail.reason}" if tail.reason else sentence
