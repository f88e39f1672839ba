"""Which tables and settings a notebook reads on its way to a figure, found by watching it run."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from scheme_review.exhibits.exhibit import Exhibit
from scheme_review.exhibits.show import Show
from scheme_review.notebook import GIVEN, Start
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.review import Review
from scheme_review.running.outputs import agree
from scheme_review.running.plan import Job

T = TypeVar("T")


@dataclass
class Reads:
    """`tables` are named as in `Origins`, and `settings` by their file's name and their keys."""

    tables: set[str] = field(default_factory=set)
    settings: set[tuple[str, ...]] = field(default_factory=set)
    last_year: bool = False


def reads_behind(key: str, value: float, job: Job, review: Review) -> Reads | None:
    """None if the notebook does not give the figure.

    Most notebooks value a whole portfolio. Other payment groups are left out if, without them,
    the figure is the same.
    """
    name, *parts = key.split(".")
    portfolio = review.portfolios.get(name)
    for group in (part for part in parts if portfolio and part in portfolio.groups):
        alone = {name: _with_only(review.portfolios[name], group)}
        found, reads = _watch(key, job, replace(review, portfolios={**review.portfolios, **alone}))
        if found is not None and agree(found, value):
            if (every := (name, "groups")) in reads.settings:
                reads.settings ^= {every, (*every, group)}
            return reads
    found, reads = _watch(key, job, review)
    return None if found is None else reads


def _with_only(portfolio: Portfolio, group: str) -> Portfolio:
    def only(settings: Any) -> Any:
        return settings.model_copy(update={"groups": {group: settings.groups[group]}})

    return replace(portfolio, description=only(portfolio.description), basis=only(portfolio.basis))


def _watch(key: str, job: Job, review: Review) -> tuple[float | None, Reads]:
    """Run a standard notebook's cells here, as far as the one that gives the figure."""
    reads, figures, run = Reads(), {}, job.run

    class Quiet(Show):
        def exhibit(self, exhibit: Exhibit) -> None:
            figures.update(exhibit.get("figures", {}))

    review = _watched_review(review, reads)
    portfolio = review.portfolios[run.portfolio] if run.portfolio else review.insured
    token = GIVEN.set(Start(review, portfolio, run.item, run.model, Quiet(review.description)))
    names: dict[str, Any] = {}
    try:
        for cell in json.loads(job.source.read_bytes())["cells"]:
            if cell["cell_type"] == "code" and key not in figures:
                exec("".join(cell["source"]), names)
    except Exception:  # The review was cut down, or is one that this version would refuse.
        return None, reads
    finally:
        GIVEN.reset(token)
    return figures[key]["value"] if key in figures else None, reads


def _watched_review(review: Review, reads: Reads) -> Review:
    """The same review, which notes in `reads` what is taken from it."""
    names: dict[int, set[str]] = {id(review.prior): {"prior/results"}}
    places = [("", review.tables)] + [
        (f"data/{portfolio.key}/", tables)
        for portfolio in review.portfolios.values()
        for tables in (portfolio.tables, portfolio.triangles)
    ]
    for folder, tables in places:
        for name, table in tables.items():
            names.setdefault(id(table), set()).add(folder + name)

    def taken(name: str, value: object) -> None:
        reads.tables |= names.get(id(value), set())
        reads.last_year |= name in ("last_year", "last") and value is not None

    def basis(file: str, settings: T) -> T:
        return _watched(settings, lambda name, value: reads.settings.add((file, name)))

    def portfolio(given: Portfolio) -> Portfolio:
        tables, triangles = _Watched(given.tables, taken), _Watched(given.triangles, taken)
        settings = basis(given.key, given.basis)
        return _watched(replace(given, tables=tables, triangles=triangles, basis=settings), taken)

    portfolios = {key: portfolio(each) for key, each in review.portfolios.items()}
    bases = {name: basis(name, each) for name, each in review.bases.items()}
    tables = _Watched(review.tables, taken)
    return _watched(replace(review, portfolios=portfolios, bases=bases, tables=tables), taken)


def _watched(original: T, note: Callable[[str, Any], None]) -> T:
    """A copy that notes each attribute as it is read."""

    def get(self: object, name: str) -> Any:
        note(name, value := object.__getattribute__(self, name))
        return value

    kind: Any = type(original)
    members = {"__getattribute__": get, "__module__": kind.__module__}
    object.__setattr__(new := copy(original), "__class__", type(kind.__name__, (kind,), members))
    return new


class _Watched(Mapping[str, T]):
    """A mapping that notes each value as it is read."""

    def __init__(self, values: Mapping[str, T], note: Callable[[str, Any], None]) -> None:
        self._values, self._note = values, note

    def __getitem__(self, name: str) -> T:
        self._note(name, value := self._values[name])
        return value

    def __contains__(self, name: object) -> bool:
        return name in self._values

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)
