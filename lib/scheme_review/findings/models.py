"""What the valuation appendix says of a model's footing and tail, and of the methods used."""

from __future__ import annotations

from collections.abc import Iterable

from scheme_review.findings.words import long_date, lower, percent
from scheme_review.review.basis import ClaimsBasis
from scheme_review.review.description import Description
from scheme_review.review.tails import PatternTail, RunOn, TailFactor
from scheme_review.valuation.models import MODELS, Experience
from scheme_review.valuation.selections import Adopted
from scheme_review.valuation.tails import tail_start, takes_pool


def footing_note(experience: Experience) -> str:
    """What has been taken out of past amounts, and what is added to future ones."""
    rate, sentences = experience.model.superimposed, []
    if rate:
        past = ", and past amounts are brought to the valuation date at that rate"
        sentences.append(f"Superimposed inflation is {percent(rate, 2)} a year{past * experience.trended}.")
    if experience.levelled and experience.levels and (experience.levels.payments != 1).any(axis=None):
        sentences.append("Past amounts are put back to the level of benefits before any change.")
    if experience.holds_inflation and experience.portfolio.economic["inflation"].any():
        sentences.append("Past amounts are not indexed, so wage inflation is not added again.")
    return " ".join(sentences)


def inflation_note(experiences: Iterable[Experience]) -> str:
    if not any(e.holds_inflation and e.portfolio.economic["inflation"].any() for e in experiences):
        return ""
    return (
        "With no wage index, development factors hold inflation. The assumed rate is taken out of what they "
        "project, to give current values, and put back in the last column."
    )


def tail_note(adopted: Adopted, tail: object, repeats: bool = False) -> str:
    if repeats:
        return _run_on_note(adopted, tail)
    if not isinstance(tail, PatternTail) and not adopted.ratio.open_ended:
        return ""
    tail = tail if isinstance(tail, PatternTail) else PatternTail()
    until = f", up to development {tail.until}" if tail.until is not None else ""
    after = adopted.values.index[-1] if tail.after is None else tail.after
    decay = adopted.pool_decay if tail.decay is None else tail.decay
    falling = "falling geometrically" if decay is None else f"each year {percent(decay)} of the one before"
    if tail.curve:
        curve = {"exponential": "an exponential", "inverse_power": "an inverse power"}[tail.curve]
        sentence = f"The tail follows {curve} curve fitted to the adopted values{until}."
    elif isinstance(tail, TailFactor) and tail.factor is not None:
        sentence = f"† A tail factor of {tail.factor:.4f} follows development {after}{until}."
    elif takes_pool(adopted, tail):
        sentence = f"The last column is a total for all later years, {falling}{until}."
    else:
        total = " continues," if tail.size is None else f" adds to {tail.size:,g},"
        sentence = f"After development {after} the tail{total} {falling}{until}."
    return f"{sentence} {tail.reason}" if tail.reason else sentence


def fitted_title(adopted: Adopted, tail: PatternTail) -> str:
    start = tail_start(adopted, tail)
    title = f"The {str(tail.curve).replace('_', ' ')} curve takes over at development {adopted.values.index[0] + start}"
    if not adopted.ratio.a_period_before:
        return title
    return f"{title}, and gives a tail factor of {adopted.curve.sum() / adopted.curve[:start].sum():.4f}"


def tail_sentence(experience: Experience, share: float | None) -> str:
    portfolio = experience.portfolio
    group = f" for {lower(portfolio.groups[experience.group])}" * (len(portfolio.groups) > 1)
    return (
        f"Taking {model_name(experience.name)}{group} on its own, the tail is {percent(share)} of the result."
        if share
        else ""
    )


def claims_notes(description: Description, basis: ClaimsBasis, factors: Adopted) -> list[str]:
    data_to, utilisation = description.data_to, basis.utilisation
    has_tail = isinstance(basis.tail, PatternTail) or factors.pool_decay
    return [
        f"Counts run to {long_date(data_to)} where the data has them." if data_to else "",
        tail_note(factors, basis.tail) if has_tail else "",
        f"Recent years take an adopted utilisation rate. {utilisation.reason}" if utilisation else "",
    ]


def model_name(name: str) -> str:
    """For a sentence.

    >>> model_name("chain_ladder"), model_name("ppci")
    ('the paid chain ladder', 'payments per claim incurred')
    """
    title = MODELS[name].title
    return f"the {title}" if title.endswith("ladder") else title


def short_name(model: str, in_sentence: bool = False) -> str:
    kind = MODELS[model]
    return lower(kind.short) if in_sentence and kind.title[0].islower() else kind.short


def _run_on_note(adopted: Adopted, tail: object) -> str:
    if isinstance(tail, RunOn):
        return (f"The last selection applies up to development {tail.until}. {tail.reason or ''}").strip()
    if adopted.ratio.open_ended:
        return ""
    return "There is no tail." if tail == "none" else "The last selection applies in all later years."
