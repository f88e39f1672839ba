"""The methods that a review uses, as paragraphs with formulas in LaTeX. None has a user's words."""

from __future__ import annotations

from collections.abc import Collection, Iterator

import pandas as pd

from scheme_review.analysis.judgements import conventions_used
from scheme_review.findings.finding import Sentence, paragraph
from scheme_review.findings.words import listed, upper
from scheme_review.pricing.classes.indication import method as class_method
from scheme_review.pricing.judgements import premium_conventions
from scheme_review.review.classes import ClassesBasis
from scheme_review.review.premium import PremiumBasis
from scheme_review.review.review import Review
from scheme_review.review.tails import PatternTail, TailFactor
from scheme_review.valuation.footing import is_indexed
from scheme_review.valuation.models import MODELS, Model, models_of
from scheme_review.valuation.valuation import selection_sets, value

CURVES = {"exponential": r"\ln e_k = \alpha + \beta k", "inverse_power": r"\ln e_k = \alpha + \beta \ln k"}
CLASS_METHODS = {
    "rates": ["Each class's relativity is its supplied rate over the mean of those rates."],
    "relativities": ["Each class starts from a supplied relativity, where the scheme's average is 1."],
    "square_root": [
        "A class's own rate $X$ is a weighted mean of each year's developed cost over wages. From the scheme down, "
        "it is blended with the rate $X_p$ of the group above it. The credibility $Z$ compares its weighted wages "
        "$W$ with the self-rating point $S$:",
        r"$$Z X + (1 - Z) X_p, \quad Z = \min (1, \sqrt{W / S})$$",
    ],
    "buhlmann_straub": [
        "A class's own rate $X$ is its developed cost over its weighted wages $W$. From the scheme down, it is "
        "blended with the rate $X_p$ of the group above it. The Bühlmann-Straub credibility $Z$ takes the variances "
        "within classes, $v$, and between them, $b$, from the data:",
        r"$$Z X + (1 - Z) X_p, \quad Z = \frac{W}{W + v / b}$$",
    ],
    "glm": [
        "Claim frequency is a Poisson model, and claim size a gamma model. Each has a log link, with an effect for "
        "the class and for every group above it. A penalty draws the effects towards nil, so a small class stays "
        "near its group. The relativity is the product of the two models."
    ],
}


def notation() -> Sentence:
    return [
        "An accident year is $a$, a development year is $d$ and a financial year is $y$. The valuation is at the end "
        r"of year $V$, and $t = 1, 2, \ldots$ counts the years after it.",
        "Unless its table says otherwise, a selection is a weighted average over recent financial years, of an "
        "amount $X$ over a base $B$:",
        r"$$\bar{x}_d = \frac{\sum_y X_{y,d}}{\sum_y B_{y,d}}$$",
        "A value adopted in place of such a rule is a judgement. It is marked † and comes with its reason.",
    ]


def footing(review: Review) -> Iterator[str]:
    """What is taken out of past amounts, and put back into future ones."""
    indexed = {is_indexed(portfolio, group) for portfolio in review.valued for group in portfolio.groups}
    if True in indexed:
        yield (
            "Past amounts are brought to current values by the wage index, where there is "
            "one, before they are averaged."
        )
    if False in indexed:
        yield _where(
            indexed,
            "with no wage index, past amounts are used as they were paid. Development factors then hold past "
            "inflation, so the assumed rate is taken out of what they project before it is added to all payments.",
        )
    growing = [
        p.basis for p in review.valued if any(m.superimposed for g in p.groups for m in models_of(p, g).values())
    ]
    ways = {basis.superimposed_inflation for basis in growing}
    if "compounded" in ways:
        yield _where(
            ways,
            "superimposed inflation $s$ is compounded with wage inflation. It multiplies a payment in year $t$ by "
            "$(1 + s)^{t - 1/2}$.",
        )
    if "added" in ways:
        yield _where(
            ways,
            "superimposed inflation $s$ is added to wage inflation $w$, so costs grow by $w + s$ a year. "
            "In current values, that is $s / (1 + w)$ a year.",
        )
    if True in (trended := {basis.conventions.averages == "trended" for basis in growing}):
        yield _where(trended, "past amounts are also grown at that rate, from their year to the valuation date.")
    if changed := [portfolio.basis for portfolio in review.valued if portfolio.basis.benefit_changes]:
        levelled = {basis.conventions.benefit_changes == "on_one_level" for basis in changed}
        first = _where(levelled, "past amounts are first put back to the level before it, so that it is counted once.")
        yield paragraph("A change in benefits scales the future payments that it affects.", True in levelled and first)


def claim_numbers(review: Review) -> Iterator[str]:
    if any(portfolio.basis.claims for portfolio in review.valued):
        yield (
            "The chain ladder factor $f_d$ is the average of claims reported to date, $C$, over the same total a "
            "period before. Ultimate claims apply every factor still to come:"
        )
        yield r"$$N_a = C_{a,d} \prod_{k > d} f_k$$"
    if any(claims.utilisation for portfolio in review.valued for claims in portfolio.basis.claims.values()):
        yield "Where a utilisation rate is adopted, one kind of claim is that share of another instead."
    if any(portfolio.basis.finalisation for portfolio in review.valued):
        yield (
            "The finalisation rate $q_d$ is the average of claims finalised over claims handled. With $A$ claims "
            "active at the start of a year and $R$ reported in it, the claims finalised and carried forward are:"
        )
        yield r"$$F_t = q_d (A_t + R_t), \quad A_{t+1} = A_t + R_t - F_t$$"


def models_used(review: Review) -> list[type[Model]]:
    used = {name for p in review.valued for group in p.groups for name in models_of(p, group)}
    return [model for name, model in MODELS.items() if name in used]


def model_table(review: Review) -> pd.Series:
    """Each model's method, by its name with any abbreviation."""
    return pd.Series({upper(m.title) + f" ({m.short})" * m.short.isupper(): m.method for m in models_used(review)})


def model_formulas(review: Review) -> Iterator[str]:
    """A paragraph that several models share comes once."""
    yield from dict.fromkeys(text for model in models_used(review) for text in getattr(model, "formulas", ()))
    groups = [group for portfolio in review.valued for group in portfolio.basis.groups.values()]
    if any(len(group.models) > 1 for group in groups):
        yield "Where a payment group has several models, their payments are blended with weights by accident year."
    if any(group.ultimates for group in groups):
        yield (
            "Where a year's ultimate cost is selected, what is unpaid of it replaces the "
            "models' estimate, with their timing."
        )
    if any(portfolio.basis.large_claims for portfolio in review.valued):
        yield "A share of the case estimates on large claims is added, and is paid in equal yearly amounts."


def tails(review: Review) -> Iterator[str]:
    sets = [each for portfolio in review.valued for each in selection_sets(portfolio).values()]
    given = [each.tail for each in sets if isinstance(each.tail, PatternTail)]
    if any(each.repeats and each.tail_path and each.tail != "none" for each in sets):
        yield (
            "In a model of active claims, finalised claims or case estimates, the last "
            "selection goes on applying in later years."
        )
    if any(isinstance(tail, TailFactor) and tail.factor for tail in given):
        yield "A tail factor is all the development that follows the last selection."
    if any(not tail.curve and (tail.decay is not None or not isinstance(tail, TailFactor)) for tail in given):
        yield (
            "A decaying tail falls by a ratio $r$ each year. "
            r"If it comes to $T$ in all, its year $j = 0, 1, \ldots$ takes:"
        )
        yield "$$T (1 - r) r^j$$"
    for curve in (curve for curve in CURVES if any(tail.curve == curve for tail in given)):
        yield (
            f"An {curve.replace('_', ' ')} tail is fitted by least squares to the adopted values $e_k$, less 1 if "
            "they are factors, at $k$ periods after the accident:"
        )
        yield f"$${CURVES[curve]}$$"
    if pooled := [portfolio.basis for portfolio in review.valued if portfolio.open_ended]:
        yield "The last column of a triangle marked + pools all the older accident years, which are valued together."
        if any(basis.conventions.pooled_years == "own_payments" for basis in pooled):
            yield (
                "Each year that pool $O$ takes in the column before it, $X$, and falls by a ratio $r$, which is "
                "measured from its own past unless the basis gives it:"
            )
            yield "$$O_{y+1} = r (O_y + X_y)$$"


def provision(review: Review) -> Iterator[str]:
    yield "Payments fall mid-year. For forward rates $x$, of wage inflation or of discount, the index to year $t$ is:"
    yield r"$$I_t = (1 + x_1) \cdots (1 + x_{t-1}) \sqrt{1 + x_t}$$"
    yield "The gross estimate $G$ is the sum of all payments, times the inflation index and over the discount index."
    bases = [portfolio.basis for portfolio in review.valued if portfolio.basis.provision]
    on_net = {basis.conventions.claims_handling == "on_net" for basis in bases}
    for net in sorted(on_net):
        yield _where(
            on_net,
            f"with handling expenses at a rate $h$ on the {'net' if net else 'gross'} estimate, any reinsurance $Q$ "
            "and any risk margin $m$, the provision is:",
        )
        yield "$$(G - Q)(1 + h)(1 + m)$$" if net else "$$(G (1 + h) - Q)(1 + m)$$"
    if margins := [basis.risk_margin for basis in bases if basis.risk_margin]:
        yield (
            "For a coefficient of variation $c$ and the normal quantile $z$ of the chosen "
            "sufficiency, the margin is lognormal:"
        )
        yield r"$$m = \exp (z \sigma - \sigma^2 / 2) - 1, \quad \sigma^2 = \ln (1 + c^2)$$"
    if any(margin.floor for margin in margins):
        yield "A floor holds it at no less than a stated share of $c$."


def premium(review: Review) -> Iterator[str]:
    if not (basis := review.basis(PremiumBasis)) or not review.insured.groups:
        return
    units = (
        "claims, times their average size" if "all" in review.insured.basis.claims else "wages, times their cost ratio"
    )
    yield (
        f"The risk cost $K$ is the coming year's {units}, times the trend{', the loadings' * bool(basis.loadings)} and "
        "the timing factor. The trend is the growth in cost up to the year priced. The timing factor allows for later "
        "inflation and for discounting, as the year's claims are paid."
    )
    interest = ", and interest $i$ earned for $u$ years" * bool(basis.interest_years)
    yield (
        f"With expenses and levies $e$ and a margin $g$ as shares of premium{interest}, the target loss ratio $L$ and "
        "the rate on wages $W$ are:"
    )
    ratio = "(1 - e - g)(1 + i)^u" if interest else "1 - e - g"
    yield rf"$$L = {ratio}, \quad \text{{rate}} = \frac{{K}}{{L W}}$$"
    if basis.reform:
        yield (
            r"A reform that changes the risk cost by $\delta$, where a share $b$ of the expenses and margin grows with "
            r"it, changes the premium by $\delta (L + b (1 - L))$."
        )


def class_rates(review: Review) -> Iterator[str]:
    if not (basis := review.basis(ClassesBasis)):
        return
    yield from CLASS_METHODS[class_method(review)]
    if basis.large_claims and basis.source in ("experience", "glm"):
        yield "Large claims are capped first, and their excess is spread over all classes."
    if basis.relativity_cap is not None:
        yield "Each relativity is kept within a set share of last year's."
    limits = {
        "the floor": basis.minimum_rate,
        "the ceiling": basis.maximum_rate,
        "the cap on movement from last year": basis.movement_cap,
    }
    yield "The relativities are scaled so that the rates, weighted by wages, come to the average rate."
    if used := [name for name, limit in limits.items() if limit is not None]:
        yield (
            f"Rates are then held within {listed(used)}. The premium that this adds or takes away is spread over the "
            "other classes, so the average is unchanged."
        )


def conventions(review: Review) -> list[str]:
    """Those of the valuation and the premium that have an effect."""
    tables = [*(conventions_used(value(portfolio)) for portfolio in review.valued), premium_conventions(review)]
    return list(dict.fromkeys(text for table in tables for text in table["meaning"][~(table["effect"].abs() < 0.5)]))


def _where(choices: Collection[object], sentence: str) -> str:
    """A sentence is for only part of the review where its portfolios have chosen differently."""
    return f"In part of this review, {sentence}" if len(choices) > 1 else upper(sentence)
