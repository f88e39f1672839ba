"""Where attention is due. The page prices each row's action, and keeps the largest."""

from __future__ import annotations

from collections.abc import Iterator

from scheme_review.loading.checks.sign_off import placeholders
from scheme_review.review.formats import FORMATS
from scheme_review.review.review import Review
from scheme_review.selecting.actions.selections import Adopt
from scheme_review.selecting.screens.frame import link
from scheme_review.selecting.screens.parts import Part
from scheme_review.selecting.screens.selections import averages
from scheme_review.selecting.sets import OpenSet
from scheme_review.selecting.typed import percent
from scheme_review.valuation.valuation import selection_sets

RECENT, LOWER, WORTH_A_LOOK = 3, 0.1, 0.05


def attention_screen(review: Review) -> Part:
    sets = [OpenSet(review, p, each) for p in review.valued for each in selection_sets(p).values()]
    unset = [link(review, p) for p in placeholders(review) if p.file.startswith("basis/")]
    doubts = [link(review, p) for p in review.warnings if p.file.startswith("basis/")]
    lists = {"Still to set": unset, "Warnings": doubts}
    return {
        "title": "Where to look",
        "about": "Each effect is on the provision, with everything else as it stands.",
        "lists": [{"title": title, "links": links} for title, links in lists.items() if links],
        "rankings": [
            {
                "title": "The selections that matter most",
                "note": "For a chain ladder factor, it is the part above 1 that is lowered.",
                "headings": ["Selection", "Adopted", f"If {LOWER:.0%} lower"],
                "rows": _early_first([found for each in sets for found in _lowered(each)]),
            },
            {
                "title": "Furthest from recent experience",
                "note": f"Those {WORTH_A_LOOK:.0%} or more from the {RECENT}-year weighted "
                "average, by what adopting that would do.",
                "headings": ["Selection", "Adopted", "Recent", "Gap", "If recent"],
                "rows": _early_first([found for each in sets for found in _apart(each)]),
            },
        ],
    }


def _early_first(rows: list[Part]) -> list[Part]:
    """They are likeliest to matter, so the lists are soon near their final order."""
    return sorted(rows, key=lambda each: each["column"])


def _selected(opened: OpenSet) -> Iterator[tuple[int, float, float]]:
    """Each column's value, and the part of it that adds something."""
    for column in opened.adopted.selections:
        if column in opened.columns and not opened.in_tail(column):
            adopted = float(opened.adopted.values[column])
            yield column, adopted, adopted - opened.is_ladder


def _lowered(opened: OpenSet) -> Iterator[Part]:
    for column, adopted, excess in _selected(opened):
        if lower := excess and adopted - LOWER * excess:
            text = percent(lower) if opened.unit == "share" else repr(lower)
            yield _row(opened, column, [opened.format(adopted)], kind="values", texts=[text])


def _apart(opened: OpenSet) -> Iterator[Part]:
    rule: Part = {"kind": "adopt", "average": RECENT}
    recent = averages(opened, Adopt(**rule, portfolio="", name="", first=0, last=0))
    for column, adopted, _ in _selected(opened):
        average = recent.get(column, adopted)
        base = abs(average - opened.is_ladder)
        if abs(adopted - average) > WORTH_A_LOOK * base:
            gap = FORMATS["change"]((adopted - average) / base) if base else ""
            cells = [opened.format(adopted), opened.format(average), gap]
            yield _row(opened, column, cells, **rule)


def _row(opened: OpenSet, column: int, cells: list[str], **do: object) -> Part:
    key, name = opened.portfolio.key, opened.each.name
    owner = f"{opened.portfolio.name}: " * (opened.portfolio is not opened.review.insured)
    return {
        "label": f"{owner}{opened.each.label}, development {opened.heading(column)}",
        "screen": f"set/{key}/{name}",
        "column": column,
        "cells": cells,
        "do": {"portfolio": key, "name": name, "first": column, "last": column, **do},
    }
