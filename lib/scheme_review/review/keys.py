"""The names that results can have, so that a misspelt one is found before anything is run.

P is a portfolio, G a payment group, M a model, C a kind of claim, D a development period or
year ahead, N a name, Y a year, `earlier` or `total`, and * anything.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from difflib import get_close_matches
from functools import lru_cache
from itertools import product

from scheme_review.review.review import Review

MEANINGS = {
    "P.claims.C.{reported,ibnr,ultimate,utilisation,frequency}.Y": "Claim numbers by accident year",
    "P.{observed,selected}.{claims.C,finalisation,G.M}.D": "The latest year's average, and the one adopted",
    "P.model.G.M.Y": "Outstanding by one model, in current values with superimposed inflation",
    "P.{blend,adopted}.G.Y": "After weighting the models, and after benefit changes",
    "P.{benefit_changes,selected_ultimates,large_claims}.Y": "The effects of benefit changes and selected ultimates, and the large-claim allowance",
    "P.{cost_ratio.G.M.Y,tail_share.G.M}": "A model's expected cost for each unit of exposure, and the share of its estimate in its tail",
    "P.compared.{outstanding,average_size,cost_ratio,case_estimate_ratio}.{M,adopted}.Y": "The whole estimate with all the weight on one model, and what that implies",
    "P.compared.groups.{M,adopted}.G": "One group's estimate by each model, after benefit changes",
    "P.outstanding.{current,inflated,discounted}.Y": "Outstanding claims, without handling expenses",
    "P.outstanding.{inflated,discounted}_with_expenses.Y": "Outstanding claims, with handling expenses",
    "P.outstanding.inflated.G.Y": "One group's inflated outstanding claims",
    "P.cash_flow.{current,inflated,discounted}.{D,later,total}": "Projected payments by year ahead",
    "P.{paid,incurred_cost,loss_ratio}.{current,inflated}.Y": "Paid, paid plus outstanding, and that over premium",
    "P.{average_size,case_estimate_ratio}.Y": "Incurred cost per claim, and outstanding over case estimates",
    "P.reserving.{reported_to_paid,ultimate_to_paid,ultimate_to_reported}.Y": "Reserving ratios",
    "P.financial_year.{paid,real_paid,claims_reported,claims_active,finalisation_rate,case_estimates}.Y": "Experience by financial year",
    "P.provision.{gross,reinsurance,net,handling,central,risk_margin,total}": "From the discounted estimate to the provision",
    "P.risk_margin.N": "The margin at a level of sufficiency, such as `p75`",
    "{P,scheme}.funding_ratio": "Provisions held over our central estimate",
    "P.held.{estimate,difference,relative,history}.Y": "Their estimate; ours less theirs; ours over theirs less 1, now and at past valuations",
    "P.held.provision": "The provision that they hold",
    "P.expected.{claims,C,finalisation,payments}.Y": "What the valuation expects of next year",
    "P.expected.{payments.G,after_triangle.Y,first_year_ppci}": "The same by group, after the last column, and per claim of the next accident year",
    "P.ave.{claims,C,finalisation,payments}.{actual,expected,ratio}.Y": "Actual against expected",
    "P.ave.payments.{actual,expected,ratio}.G": "The same by group",
    "P.ave.new_year.{actual,expected,ratio}.{active,ppci}": "The same for the newest accident year",
    "P.half_year.{reported,finalised,paid}.{actual,expected,ratio}.Y": "The same for the months after the valuation date",
    "P.reconciliation.{opening,payments,expenses,interest,expected,revised,change}.Y": "Last year's estimate rolled to this year's",
    "P.reconciliation.{experience,real_rates,assumptions}.Y": "The change, by cause",
    "P.held_reconciliation.{opening,expected,revised,change}.Y": "The same roll of their own estimates",
    "P.accounts.{within_year,after_year,maturity.payments.N,maturity.provision.N}": "The provision by when it falls due, and the payments behind it",
    "P.accounts.{case_estimates,ibnr,case_estimates.Y,ibnr.Y}": "Gross inflated outstanding claims, split in two",
    "P.accounts.movement.{opening,new_year,payments,expenses,unwinding,rates,other,reinsurance,risk_margin,closing}": "The year's movement in the provision",
    "P.accounts.ultimate.Y.Y": "The ultimate cost estimated at a valuation, then by accident year",
    "P.accounts.unexpired.{claims,handling,risk_margin,liability,premium,surplus}": "Unexpired cover, against the unearned premium",
    "P.accounts.{projected,projected_past,projected_new,outgo}.Y": "The provision at each year end ahead, its two parts, and the year's outgo",
    "P.accounts.{assets,contributions,investment_income,funding_ratio}.Y": "The projection of assets",
    "P.accounts.{required_rate,required_contributions}": "The rate, or first year's amount, that meets the funding target",
    "P.accounts.{next_year_cost,confidence.provision.N,confidence.next_year.N}": "Next year's discounted cost, and amounts at a chance such as `p90`",
    "P.sensitivity.N": "Relative change in the gross discounted estimate",
    "P.{superimposed.G,superimposed_trend.G.M}": "Superimposed inflation adopted, and fitted",
    "P.assumed.{claims_handling,coefficient_of_variation}": "Assumptions for the provision",
    "P.reinsurance_rate.Y": "Past recoveries over gross payments",
    "economic.{discount,inflation,real_rate}.D": "Forward rates",
    "exposure.{wages,real_wages,premium,workers}.Y": "Developed wages and premium",
    "exposure.development.{wages,premium}.D": "The factors that develop them",
    "premium.hindsight.{discounted_payments,discounted_outstanding,discounted_cost,expenses,premium}.Y": "What past years needed",
    "premium.hindsight.{charged,surplus,wages,risk_rate,rate,charged_rate}.Y": "That against what was charged, and as shares of wages",
    "premium.forecast.{wages,frequency,claims,average_size,trend,timing_factor,risk_cost}": "The coming year's claims",
    "premium.forecast.{expenses,margin,interest,premium,loss_ratio,rate,rate_change}": "The coming year's premium",
    "premium.size_by_group.G": "The average size by group",
    "premium.{expense_rate.N,past_expenses.N.Y}": "Expenses as shares of premium, adopted and past",
    "premium.drivers.{N,loadings.N}": "The drivers of the rate, which next year's movement reads",
    "premium.{movement,movement_points}.N": "Change since last year: relative (these multiply), and in points of wages (these add)",
    "premium.{sensitivity,sensitivity_rate}.N": "Relative change in the rate, and the rate itself, in a case",
    "premium.{scenario,required_margin}.N": "The cost of a scenario, and the margin that a level of capital needs",
    "premium.reform.premium_change": "A reform's effect on premium",
    "premium.minimum.{indexed,recommended}.N": "Minimum premiums",
    "profit.accident_year.{premium,investment_income,profit,margin}.Y": "Insurers' profit by accident year",
    "profit.financial_year.{result,margin}.Y": "Their underwriting result by financial year",
    "market.{charged_rate,recommended_rate,discount,wages_to_earnings}.Y": "The market against the recommended rates",
    "P.cross_check.mack.{reserve,standard_error}.Y": "Paid chain ladder on all groups in current values, with no tail, and Mack's error",
    "P.cross_check.{adopted,paid_chain_ladder,incurred_chain_ladder,bornhuetter_ferguson,cape_cod,blend}.reserve.Y": "Each method's estimate, like for like",
    "P.cross_check.range.{mean,variation,low,high,sufficiency,margin_sufficiency}.{mack,bootstrap,blend}": "Ranges, and the sufficiency achieved under each",
    "P.cross_check.mack_with_tail.{factor,reserve.Y,standard_error.Y}": "The tail factor of the basis's paid chain ladder, and Mack's figures with it",
    "P.cross_check.{variation,risk_margin}.{adopted,suggested}": "The coefficient of variation adopted and that of the blend's range, and the margin at each",
    "P.cross_check.payment_year.{statistic,expected,variance,p_value,ratio.Y}": "The test for payment-year effects",
    "P.cross_check.back_test.{projected,actual,ratio}.Y": "The back-test",
    "{P,premium}.judgements.{count,value.*,average.*,effect.*}": "The register of judgements",
    "{P,premium}.conventions.N": "The effect of each convention in use",
    "P.claimants.{weeks_off_work,exits,ages,report_delays,lump_sums,whole_cost}.N.Y": "The mix of claimants, from claim records",
    "P.claimants.{average_lump_sum.N,insurers.lowest_cost_ratio,insurers.highest_cost_ratio}": "Lump sums by type, and the range among insurers",
    "P.continuance.{active,rate.D,payment_per_active.D}": "The continuance model's claims, rates and payments",
    "P.continuance.{outstanding,valuation,relative}.Y": "Its estimate beside the valuation's",
    "classes.{rate,relativity}.*": "A class's final rate, and its relativity before scaling, by its code",
    "classes.{average_rate,minimum,maximum,scaling}": "The target, the lowest and highest rate, and the scaling",
    "classes.respread.{bounds,movement}": "The respread after the floor and ceiling, and after the movement cap",
    "classes.step.{raised,lowered,lowest,average,highest}.N": "The classes that a step holds, and the rates after it",
    "classes.{wages,target_premium,premium,premium_difference}": "The check against the target",
    "classes.division_{rate,wages,premium,change}.*": "By division",
    "classes.{movement.N.*,capped.movement}": "Classes by size of movement, and the number at the cap",
    "classes.{credibility,count,fully_credible,mean_credibility,variance}.N": "Credibility, by band and by level of the hierarchy",
    "classes.self_rating.{claims,frequency,claims_per_million,workers,average_wage,wages}": "The self-rating point",
    "classes.{weight,development,cost}.Y": "Each accident year's weight, development factor and cost",
    "classes.{large_claim_cap.minimum,large_claim_cap.maximum,large_claims.number,large_claims.excess}.Y": "The capping of large claims",
    "classes.{division,class}_relativity.{suggested,achieved,gap}.*": "Suggested against achieved relativities",
    "changes.{assumptions,judgements_carried_over,restated_cells}": "Counts of what has changed since last year",
}

_OPEN = {"Y": r"\d{4}|earlier|total", "D": r"\d+", "N": r"[^.]+", "*": r".+"}


def is_known(key: str, review: Review) -> bool:
    """Whether a result could have this key. An analyst's own sections may name theirs freely."""
    return bool(review.description.own_sections or _pattern(review).fullmatch(key))


def near(key: str, review: Review) -> list[str]:
    """Keys like a misspelt one."""
    last = key.rpartition(".")[2]
    row = last if re.fullmatch(_OPEN["Y"], last) else "total"
    fill = {"Y": row, "D": last if last.isdigit() else "1", "N": last, "*": last}
    keys = [".".join(fill.get(part, part) for part in parts) for parts in _shapes(review)]
    return get_close_matches(key, keys, n=3)


@lru_cache(maxsize=4)
def _pattern(review: Review) -> re.Pattern[str]:
    shapes = (
        [f"(?:{_OPEN[part]})" if part in _OPEN else part for part in parts]
        for parts in _shapes(review)
    )
    return re.compile("|".join(r"\.".join(parts) for parts in shapes))


def _shapes(review: Review) -> Iterator[tuple[str, ...]]:
    """Each pattern with this review's names filled in, as the parts between its dots."""
    shapes: dict[tuple[str, ...], None] = {}
    for key, portfolio in review.description.portfolios.items():
        groups = review.portfolios[key].basis.groups.values() if key in review.portfolios else ()
        models = [each for group in groups for each in group.models.items()]
        names = {
            "P": [key],
            "G": [*portfolio.groups, "total"],
            "C": ["all", *portfolio.claims],
            "M": [name + part for name, model in models for part in ("", *model.parts)] or ["N"],
        }
        for pattern in MEANINGS:
            for shape in _expand(pattern):
                shapes |= dict.fromkeys(
                    product(*(names.get(part, [part]) for part in shape.split(".")))
                )
    return iter(shapes)


def _expand(pattern: str) -> list[str]:
    """
    >>> _expand("a.{b,c}")
    ['a.b', 'a.c']
    """
    pieces = [piece.split(",") for piece in re.split(r"[{}]", pattern)]
    return ["".join(choice) for choice in product(*pieces)]
