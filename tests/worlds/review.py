"""The review that a known world would have: its files, and a basis that is right for it."""

import random

import numpy as np
from ruamel.yaml import YAML

from worlds.scheme import YEAR

TRUE = "True of this world."


def write_world(world, folder):
    """The first year's review, in format 2."""
    write_data(world, folder, YEAR)
    groups = {name: name.capitalize() for name in world.groups}
    description = {
        "format": 2,
        "scheme": f"World {world.seed}",
        "valuation_date": f"{YEAR}-06-30",
        "development_from": world.first_development,
        "portfolios": {"fund": {"name": "Fund", "groups": groups}},
        # Some patterns rise in every column, and could be taken for running totals.
        "files": {f"fund/payments_{name}": {"cumulative": False} for name in groups},
    }
    draw = random.Random(world.seed)
    files = {
        "review": description,
        "basis/fund": _basis(world, draw),
        "basis/premium": _premium(world, draw),
    }
    for name, settings in files.items():
        YAML(typ="safe").dump(_plain(settings), folder / f"{name}.yml")
    return folder


def write_data(world, folder, year):
    """The facts as they stand at a valuation, with forward rates that are as was expected."""
    claims, (_, finalised, active) = world.claims, world.flow()
    triangles = {
        "claims_reported": lambda a, age: claims[a] * world.reporting[age],
        "claims_active": lambda a, age: claims[a] * active[age],
    }
    for name, group in world.groups.items():
        triangles[f"payments_{name}"] = lambda a, age, name=name: world.paid(name, a, age)
        triangles[f"case_estimates_{name}"] = lambda a, age, name=name: world.estimate(name, a, age)
        if "ppcs" in group.models:
            triangles["claims_settled_all"] = lambda a, age: claims[a] * finalised[age]
        if "ppcs" in group.models and group.part_paid:
            triangles[f"settled_cost_{name}"] = lambda a, age, name=name: world.settled_cost(
                name, a, age
            )
    tables = {f"data/fund/{name}": _triangle(world, year, cell) for name, cell in triangles.items()}
    years = range(max(world.began, world.first_row - world.last_age), year + 1)
    if world.began < world.first_row and world.opening_counts:
        before = [
            (a, claims[a] * world.reporting[: world.first_row - a].sum())
            for a in years
            if a < world.first_row
        ]
        tables["data/fund/claims_reported_opening"] = [("accident_year", "claims"), *before]
    now = world.wages_level(year, False)
    if world.indexed:
        factors = [
            (y, now / world.wages_level(y), now / world.wages_level(y, False)) for y in years
        ]
        tables["data/wage_index"] = [("year", "payment_factor", "case_estimate_factor"), *factors]
    tables["data/exposure"] = [
        ("year", "wages", "workers"),
        *((y, world.wages(y), 30 * claims[y]) for y in years),
    ]
    tables["data/fund/held_totals"] = [("year", "reinsurance"), (year, world.reinsurance)]
    rates = [(y - year, world.interest(y), world.inflation(y)) for y in range(year + 1, YEAR + 6)]
    tables["basis/economic"] = [("years_ahead", "discount", "inflation"), *rates]
    for name, rows in tables.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        text = "".join(",".join(map(_cell, row)) + "\n" for row in rows)
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")


def _cell(value):
    return f"{value:.9f}" if isinstance(value, float) else str(value)


def _triangle(world, year, cell):
    """A triangle that had every development year of its oldest accidents gains one each year."""
    last = world.last_age + (year - YEAR) * (
        world.by_accident and world.first_row + world.last_age == YEAR
    )
    ages = range(last + 1)
    heads = [
        f"{age + world.first_development}{'+' * (world.open_ended and age == last)}" for age in ages
    ]

    def amount(accident_year, age):
        if accident_year < world.began or accident_year + age > year:
            return ""
        older = range(world.began, accident_year) if world.open_ended and age == last else ()
        return float(
            cell(accident_year, age) + sum(cell(a, accident_year + age - a) for a in older)
        )

    rows = [
        (y, *(amount(y if world.by_accident else y - age, age) for age in ages))
        for y in range(world.first_row, year + 1)
    ]
    return [("accident_year" if world.by_accident else "financial_year", *heads), *rows]


def _basis(world, draw):
    basis = {
        "claims": {"all": {"select": _rules(world, draw, 1, safe=True)}},
        "finalisation": {"select": _rules(world, draw, 0)},
        "groups": {name: _group(world, draw, name) for name in world.groups},
        "superimposed_inflation": "added" if world.added else "compounded",
        "benefit_changes": [
            {
                "name": f"Act {number}",
                "from_accident_year": change.start,
                "first_year_share": change.first_share,
                "from_development": change.from_age + world.first_development,
                "share_of": "incurred_cost" if change.of_incurred else "payments",
                "change": change.rates,
            }
            for number, change in enumerate(world.changes, 1)
        ],
        "provision": {
            "claims_handling": world.handling,
            "risk_margin": {"coefficient_of_variation": 0.2},
        },
        "sensitivities": {"payments_up": {"payments": 0.1}, "discount_up": {"discount": 0.01}},
    }
    return basis | ({} if world.indexed else {"indexing": "none"})


def _rules(world, draw, first_age, safe=False):
    """Any average is right, since the world has no noise. A `safe` one has every year."""

    def rule():
        options = [
            {"average": "all"},
            {"average": "all", "simple": True},
            {"average": "all", "without_extremes": True},
        ]
        if not safe:
            options += [{"average": years} for years in (1, 2, 3, 5)]
        if not safe and world.first_row + world.last_age < YEAR - 2:
            options.append({"average": 4, "without_years": [YEAR - 1]})
        return draw.choice(options)

    first = first_age + world.first_development
    return {str(first): rule(), f"{first + 1}+": rule()}


def _group(world, draw, name):
    group = world.groups[name]
    needs = {
        "bornhuetter_ferguson": ["expected_cost", "chain_ladder"],
        "cape_cod": ["chain_ladder"],
    }
    needs |= {"expected_cost": ["chain_ladder"], "incurred_chain_ladder": ["chain_ladder"]}
    names = {*group.models, *(other for model in group.models for other in needs.get(model, ()))}
    of = draw.choice(["paid", "incurred"]) if "incurred_chain_ladder" in names else "paid"
    basis = {
        model: _model(world, draw, name, model, of) | {"superimposed": group.superimposed}
        for model in sorted(names)
    }
    if len(basis) > 1:
        first = world.first_development
        basis["weights"] = {
            key: _weights(draw, group.models) for key in (f"{first}-{first + 1}", f"{first + 2}+")
        }
        basis["weights"] |= (
            {str(YEAR - 1): _weights(draw, group.models)} if draw.random() < 0.3 else {}
        )
    if draw.random() < 0.15 and world.last_age > 2:
        cost = sum(world.paid(name, YEAR - 1, age) for age in range(100))
        basis["ultimates"] = {YEAR - 1: {"value": cost, "reason": TRUE}}
    return basis


def _weights(draw, models):
    shares = [draw.randint(1, 4) for _ in models]
    return {model: share / sum(shares) for model, share in zip(models, shares, strict=True)}


def _model(world, draw, name, model, of):
    group, first, last = world.groups[name], world.first_development, world.last_age
    stop = {"until": world.until + first} if world.ending == "until" else {}
    repeating = {"tail": stop or ("none" if world.ending == "triangle" else "repeat")}
    if model in ("ppac", "ppcf"):
        return {"select": _rules(world, draw, model == "ppac")} | repeating
    if model == "pce":
        return {"development": _rules(world, draw, 1), "payout": _rules(world, draw, 1)} | repeating
    if model == "ppci":
        return _per_claim_incurred(world, draw, name, stop)
    if model == "ppcs":
        patterns = {
            part: {"select": _rules(world, draw, 0), "tail": _amounts_tail(world, draw, stop)}
            for part in ("settled", "paid")
        }
        return {"claims": "all", "select": _rules(world, draw, 0), **patterns}
    # With no index, factors are in the money of the day, and so hold wage inflation.
    held = 1.0 if world.indexed else 1 + world.inflation(YEAR)
    pattern = group.pattern * held ** np.arange(len(group.pattern))
    if model == "chain_ladder":
        return _chain_ladder(world, draw, pattern, world.decay * held, stop)
    if model == "incurred_chain_ladder":
        # Estimates hold future superimposed inflation, which goes as the payments are made.
        growth = world.superimposed_level(name, YEAR + 1, False)
        left = np.array(
            [
                held ** (age + 0.5) * group.pattern[age + 1 :] @ growth ** np.arange(0.5, 259 - age)
                for age in range(last + 1)
            ]
        )
        incurred = pattern[: last + 1].cumsum() + left * group.bias[: last + 1]
        tail = {"factor": pattern.sum() / incurred[-1], "decay": world.decay * held, "reason": TRUE}
        return {"select": _rules(world, draw, 1)} | ({} if world.open_ended else {"tail": tail})
    exposure = draw.choice(["wages", "workers"]) if world.indexed else "wages"
    if model == "cape_cod":
        return {"of": of, "exposure": exposure, "decay": draw.choice(["none", 0.7])}
    if model == "bornhuetter_ferguson":
        return {"of": of}
    given = {
        "value": group.pattern.sum() * (world.frequency / 1e6 if exposure == "wages" else 1 / 30),
        "reason": TRUE,
    }
    rule = {"average": draw.choice([2, "all"]), "mature_from": first + 1, "of": of}
    return {
        "exposure": exposure,
        "ratio": given if world.indexed and exposure == "workers" and draw.random() < 0.5 else rule,
    }


def _amounts_tail(world, draw, stop):
    after = world.last_age + world.first_development - world.open_ended
    if world.ending == "triangle":
        return "none"
    tails = [{"after": after, "decay": world.decay} | stop]
    return draw.choice(tails + [stop or None, {"decay": world.decay} | stop] * world.open_ended)


def _per_claim_incurred(world, draw, name, stop):
    pattern, first, last = world.groups[name].pattern, world.first_development, world.last_age
    select, tail = _rules(world, draw, 0), _amounts_tail(world, draw, stop)
    if draw.random() < 0.3:  # True values, in this year's money or an earlier year's.
        year = YEAR - draw.randrange(3) * world.indexed
        level = world.wages_level(year, False) * world.superimposed_level(name, year, False)
        select[str(first)] = {"value": pattern[0] * level, "reason": TRUE} | (
            {"money_of": year} if year < YEAR else {}
        )
        select = {
            f"{first}-{first + 1}": {
                "values": list(pattern[:2] * level),
                **{k: v for k, v in select[str(first)].items() if k != "value"},
            },
            f"{first + 2}+": select[f"{first + 1}+"],
        }
    if world.ending != "triangle" and not world.open_ended:
        tail = draw.choice([
            tail,
            {"after": last + first, "total": pattern[last + 1 :].sum(), "decay": world.decay, "reason": TRUE} | stop,
            {"curve": "exponential", "fit": f"{last - 1 + first}-{last + first}"} | stop,
        ])  # fmt: skip
    if isinstance(tail, dict) and tail.get("after", last + first) < first + 2:
        select.pop(f"{first + 2}+", None)
    return {"select": select, "tail": tail}


def _chain_ladder(world, draw, pattern, decay, stop):
    first, last, totals = world.first_development, world.last_age, pattern.cumsum()
    select = _rules(world, draw, 1)
    if world.ending == "triangle":
        return {"select": select, "tail": "none"}
    if world.open_ended:
        return {"select": select, "tail": draw.choice([stop or None, {"decay": decay} | stop])}
    after = last + draw.choice([0, 0, 1])
    if after > last:  # A factor beyond the triangle.
        rule = select.pop(f"{first + 2}+")
        select[f"{first + 2}-{last + first}"] = rule
        select[str(after + first)] = {"value": totals[after] / totals[last], "reason": TRUE}
    return {
        "select": select,
        "tail": {"factor": totals[-1] / totals[after], "decay": decay, "reason": TRUE} | stop,
    }


def _premium(world, draw):
    size = draw.choice([{"years": 1}, {"years": min(3, world.last_age)}, {"method": "by_group"}])
    claims = draw.choice(
        [{}, {}, {"frequency_years": 2}, {"frequency": {"value": world.frequency, "reason": TRUE}}]
    )
    if not world.indexed:  # A given frequency is for wages in current values, which needs an index.
        claims.pop("frequency", None)
    return {
        "years_ahead": len(world.growth),
        "wages": {"growth": world.growth},
        "claims": claims,
        "average_size": size,
        "expenses": {"administration": {"value": world.loadings * 0.6, "reason": TRUE}},
        "margin": world.loadings * 0.4,
    }


def _plain(settings):
    if isinstance(settings, dict):
        return {key: _plain(value) for key, value in settings.items() if value is not None}
    if isinstance(settings, list):
        return [_plain(each) for each in settings]
    return float(settings) if isinstance(settings, float) else settings
