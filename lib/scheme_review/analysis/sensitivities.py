"""How the estimate moves when one assumption does."""

from __future__ import annotations

import pandas as pd

from scheme_review.review.basis import Shock
from scheme_review.review.sharing import remembered
from scheme_review.valuation.valuation import Valuation, with_shock

ADDED = {
    "discount": "discount rates",
    "inflation": "wage inflation",
    "superimposed": "superimposed inflation",
    "forecast_superimposed": "forecast superimposed inflation",
}
SCALED = {
    "payments": "average payments",
    "finalisation": "finalisation rates",
    "first_reporting": "claims reported in the period after the accident",
    "ibnr": "claims yet to be reported",
    "claims": "claim numbers",
    "average_size": "average claim size",
}


def describe(name: str, shock: Shock) -> str:
    """The case's label, or one made from what it changes.

    >>> describe("up", Shock(discount=0.01))
    'Discount rates 1% a year higher'
    """
    changes = []
    for setting, words in (ADDED | SCALED).items():
        if change := getattr(shock, setting, 0.0):
            size = f"{abs(change) * 100:g}%{' a year' if setting in ADDED else ''}"
            changes.append(f"{words} {size} {'higher' if change > 0 else 'lower'}")
    if shock.model_fields_set - {"label", *ADDED, *SCALED}:
        changes = []  # Half a description would be worse than the case's name.
    return shock.label or (", ".join(changes) or name.replace("_", " ")).capitalize()


@remembered
def sensitivities(valuation: Valuation) -> pd.DataFrame:
    """For each case of the basis: the gross discounted estimate, and its change."""
    portfolio, base = valuation.portfolio, valuation.provision.gross
    cases = portfolio.basis.sensitivities
    estimates = {name: with_shock(valuation, case).provision.gross for name, case in cases.items()}
    table = pd.DataFrame({"estimate": pd.Series(estimates, dtype=float)})
    return table.assign(
        label=[describe(name, shock) for name, shock in cases.items()],
        change=table["estimate"] - base,
        relative=table["estimate"] / base - 1 if base else float("nan"),
    )
