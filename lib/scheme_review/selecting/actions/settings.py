"""Actions on any one setting, and on the forward rates."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any, Literal

from scheme_review.loading.settings.yaml_edits import inline
from scheme_review.review.origins import Keys
from scheme_review.review.paths import setting_at
from scheme_review.review.review import Review
from scheme_review.selecting import economy
from scheme_review.selecting.actions.action import Action, Edit, OnColumns, Reason, run_of, some
from scheme_review.selecting.trials import (
    block_at,
    completed,
    files_of,
    is_rate,
    keys_of,
    kind_of,
    typed_value,
)
from scheme_review.selecting.typed import Unit, percent, setting_in

# Settings whose numbers make a rule, and so need no reason.
RULES = {"average", "years", "frequency_years", "trend_years", "mature_from", "after", "fit"}
SHOWN_YEARS = 10


class Set(Action):
    """`text` is a number in `unit`, or else as a basis file has it. A blank removes the setting.

    The settings in `also` must agree with it. It is shown under `title` and `label`, `on` a screen.
    """

    kind: Literal["set"]
    path: str
    text: str
    unit: Unit | None = None
    also: tuple[str, ...] = ()
    title: str = ""
    label: str = ""
    on: str = "settings"

    @property
    def value(self) -> Any:
        if not self.text.strip():
            return None
        return setting_in(self.text, self.unit) if self.unit else typed_value(self.text, self.path)

    def edit(self, review: Review, reason: Reason) -> Edit:
        keys, value = keys_of(self.path), self.value
        if is_rate((keys, value)):
            return Edit([(keys, value)], [keys], judgement=True)
        was = setting_at(files_of(review), keys)
        if value == was and keys[0] in files_of(review):
            return Edit([])
        judgement = _states_a_number(keys[-1], value, was)
        paths = [keys, *map(keys_of, self.also)]
        changes = completed(review, [(path, value) for path in paths], reason.needed)
        block = block_at(kind_of(keys[0]), keys[1:-1])
        if block and "reason" in block.model_fields and keys[-1] != "reason" and value is not None:
            # The block's old reason was for its old value.
            why = reason.needed if judgement else reason.given or None
            is_rule = keys[-1] == "average"
            return Edit([*changes, *[((*keys[:-1], "reason"), why)] * bool(why or is_rule)])
        held = reason.needed in repr(changes) or "'reason':" in repr(value)
        return Edit(changes, [] if held or value is None else [keys], judgement and not held)

    def describe(self, review: Review) -> tuple[str, str]:
        name, *keys = keys_of(self.path)
        return (
            self.title or f"basis/{name}",
            f"{self.label or '.'.join(keys)}: {text_of(self.value) or 'not set'}",
        )

    def standing(self, review: Review) -> str:
        if is_rate((keys := keys_of(self.path), None)):
            return ""
        return text_of(setting_at(files_of(review), keys)) or "not set"

    @property
    def target(self) -> Hashable:
        return self.path

    @property
    def screen(self) -> str:
        return self.on


class Rates(OnColumns):
    """Its columns are years ahead. The last of them stands for every later year."""

    kind: Literal["rates"]
    of: Literal["discount", "inflation"]

    def edit(self, review: Review, reason: Reason) -> Edit:
        years = years_shown(review)
        changes: dict[Keys, Any] = {
            (economy.NAME, self.of, f"{year}{'+' * (year == years[-1])}"): setting_in(text, "rate")
            for year, text in self.typed(years).items()
        }
        if len(self.texts) == 1:  # One span, so that a flat curve stays one row.
            later = "+" if self.last == years[-1] else f"-{self.last}"
            changes = {(economy.NAME, self.of, f"{self.first}{later}"): changes.popitem()[1]}
        return Edit(list(changes.items()), [next(iter(changes))], judgement=True)

    def describe(self, review: Review) -> tuple[str, str]:
        rates = some([str(setting_in(text, "rate")) for text in self.texts])
        years = run_of(self.columns[0], self.columns[-1])
        return "Forward rates", f"{self.of.capitalize()}, year {years}: {rates}"

    def standing(self, review: Review) -> str:
        rates = review.insured.economic[self.of].reindex(self.columns, method="ffill")
        return some([percent(rate) for rate in rates])

    @property
    def target(self) -> Hashable:
        return self.screen, self.of, self.columns

    @property
    def screen(self) -> str:
        return "economy"


def years_shown(review: Review) -> range:
    return range(1, max(len(review.insured.economic), SHOWN_YEARS) + 1)


def text_of(setting: Any) -> str:
    return "" if setting is None else setting if isinstance(setting, str) else inline(setting)


def _states_a_number(name: str, value: Any, was: Any) -> bool:
    if value == was or name in RULES or isinstance(value, bool):
        return False
    if isinstance(value, dict):
        return any(_states_a_number(n, v, setting_at(was, [n])) for n, v in value.items())
    if isinstance(value, list):
        return any(_states_a_number(name, each, None) for each in value)
    return isinstance(value, int | float) or str(value).endswith("%")
