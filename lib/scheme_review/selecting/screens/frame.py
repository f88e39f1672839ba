"""What is always in view: the headline figures, the menu and the unsaved changes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from scheme_review.findings.words import long_date
from scheme_review.review.formats import FORMATS, money
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.problems import Problem
from scheme_review.review.review import Review
from scheme_review.selecting import economy
from scheme_review.selecting.draft import Draft
from scheme_review.selecting.headlines import LOSS_RATIO, PREMIUM, RATE, figures, headlines, signed
from scheme_review.selecting.screens.parts import Part, part
from scheme_review.valuation.selections import SelectionSet
from scheme_review.valuation.valuation import selection_sets

CHANGE = FORMATS["change"]


def frame(draft: Draft) -> Part:
    review, description, lacking = draft.review, draft.review.description, draft.lacking()
    known = {problem.message for problem in draft.saved.warnings}
    changes = [
        part(
            number=(number := step.choice.number),
            screen=step.choice.action.screen,
            title=step.words[0],
            words=step.words[1],
            was=step.choice.was,
            effect=step.effect,
            reason=step.choice.reason,
            lacking=number in lacking,
            fault=step.fault,
            clash=draft.clashes.get(number),
        )
        for step in draft.steps
    ]
    return part(
        scheme=description.scheme,
        date=long_date(description.valuation_date),
        version=draft.version,
        tiles=list(_tiles(review, draft.saved)),
        menu=menu(review),
        changes=changes,
        can_undo=bool(draft.past),
        can_redo=bool(draft.future),
        notice=draft.notice,
        broken=list(map(str, draft.broken)),
        warnings=[link(review, p) for p in review.warnings if p.message not in known],
    )


def menu(review: Review) -> list[Part]:
    first = [_link("Where to look", "attention")] * bool(review.valued)
    first += [_link("Discount and inflation", "economy")] * bool(review.valued)
    headings: list[Part] = [{"links": [*first, _link("Margins and premium", "settings")]}]
    for portfolio in review.valued:
        key, sets = portfolio.key, selection_sets(portfolio).values()
        counts = [_link(s.label, f"set/{key}/{s.name}") for s in sets if s.path[0] != "groups"]
        headings.append({"title": portfolio.name, "links": counts})
        for group, name in portfolio.groups.items():
            own = (s for s in sets if s.path[:2] == ("groups", group))
            links = [_link(_short(portfolio, s), f"set/{key}/{s.name}") for s in own]
            headings.append(
                {"group": name, "links": [*links, _link("Blend", f"blend/{key}/{group}")]}
            )
    return headings


def link(review: Review, problem: Problem) -> Part:
    """A problem, with the screen on which it can be put right."""
    name = problem.file.removeprefix("basis/").rpartition(".")[0]
    keys = tuple(problem.place.rpartition("(")[2].rstrip(")").split("."))
    screen = {"economic": "economy", "premium": "settings"}.get(name)
    title = ", ".join(filter(None, (problem.file, problem.place)))
    if screen:
        title = "Forward rates" if name == economy.NAME else "Premium"
    if (portfolio := review.portfolios.get(name)) and portfolio.groups:
        if keys[0] in ("provision", "indexing"):
            screen, title = "settings", keys[-1].replace("_", " ").capitalize()
        if keys[0] == "groups" and keys[1:] and keys[1] in portfolio.groups:
            screen, title = f"blend/{name}/{keys[1]}", portfolio.groups[keys[1]]
        for each in selection_sets(portfolio).values():
            if any(path and keys[: len(path)] == path for path in (each.path, each.tail_path)):
                screen, title = f"set/{name}/{each.name}", each.label
        title = f"{portfolio.name}, {title}" if screen and len(review.valued) > 1 else title
    return part(title=title, words=problem.message, screen=screen)


def _link(label: str, screen: str) -> Part:
    return {"label": label, "screen": screen}


def _short(portfolio: Portfolio, each: SelectionSet) -> str:
    label = each.label.removeprefix(f"{portfolio.groups[each.path[1]]}, ")
    return label[:1].upper() + label[1:]


def _tiles(review: Review, saved: Review) -> Iterator[Part]:
    now, was = figures(headlines(review)), figures(headlines(saved))
    currency = review.description.currency
    for portfolio in review.valued:
        key, label = f"{portfolio.key}.provision.total", "Provision"
        if key not in now:
            key, label = f"{portfolio.key}.outstanding.discounted.total", "Discounted estimate"
        last, funded = review.prior.get(key), now.get(f"{portfolio.key}.funding_ratio")
        yield part(
            portfolio=portfolio.key,
            label=f"{label}, {portfolio.name}" if len(review.valued) > 1 else label,
            value=money(now[key], currency),
            title=f"{currency}{now[key]:,.0f}" + (f", {funded:.1%} funded" if funded else ""),
            saved=money(was.get(key, float("nan")), currency),
            change=key in was and was[key] != now[key] and signed(now[key] - was[key]),
            last=last and money(last, currency),
            since=last and CHANGE(now[key] / last - 1),
        )
    for key, label, figure, shown in headlines(review):
        if key == RATE or (key in (PREMIUM, LOSS_RATIO) and RATE not in now):
            last, moved = review.prior.get(key), figure - was.get(key, figure)
            yield part(
                label=label,
                value=shown(figure),
                saved=shown(was.get(key)),
                change=bool(moved) and replace(shown, signed=True)(moved),
                last=last and shown(last),
                since=last and CHANGE(figure / last - 1),
            )
