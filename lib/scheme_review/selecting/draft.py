"""A review with unsaved changes: each with its effect, and all of them kept through a restart."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from scheme_review.review.paths import setting_at
from scheme_review.review.problems import InputError, Problem
from scheme_review.review.review import Review
from scheme_review.selecting import economy
from scheme_review.selecting.actions import read_action
from scheme_review.selecting.actions.action import Action, Edit, Reason
from scheme_review.selecting.effects import effect_between
from scheme_review.selecting.saving import Note, save
from scheme_review.selecting.trials import Change, applied, contents, files_of, opened, with_change
from scheme_review.selecting.typed import refusal
from scheme_review.yearly.replacing import replace_files

UNSAVED = "basis/.unsaved.json"  # Hidden, so it is no part of the review or its pack.


@dataclass(frozen=True)
class Choice:
    """An action and its reason. `was` is what it replaced when it was made."""

    number: int
    action: Action
    reason: str = ""
    was: str = ""

    @property
    def stand_in(self) -> str:
        return f"(The reason for change {self.number} is to come.)"


@dataclass(frozen=True)
class Step:
    """A choice as it works out after those before it. One with a `fault` changes nothing."""

    choice: Choice
    before: Review
    after: Review
    edit: Edit
    words: tuple[str, str]
    fault: str = ""

    @cached_property
    def effect(self) -> str:
        return effect_between(self.before, self.after)

    @cached_property
    def standing(self) -> str:
        """What it replaces now, which a change on disk may have made other than it `was`."""
        return self.choice.was if self.fault else self.choice.action.standing(self.before)


class Draft:
    """`version` rises with every change. `notice` and `broken` tell of changes on disk."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.hashes, self.saved = folder, contents(folder), opened(folder)
        self.steps: list[Step] = []
        self.past: list[list[Choice]] = []
        self.future: list[list[Choice]] = []
        self.version, self.notice = 0, ""
        self.broken: tuple[Problem, ...] = ()
        self.clashes: dict[int, str] = {}
        self._count, self._seen = 0, self.hashes
        self._recover()

    @property
    def review(self) -> Review:
        return self.steps[-1].after if self.steps else self.saved

    @property
    def choices(self) -> list[Choice]:
        return [step.choice for step in self.steps]

    def add(self, action: Action) -> None:
        """Raises `InputError`, and changes nothing, if the review would not build."""
        kept, reason = self.steps, ""
        if kept and kept[-1].choice.action.target == action.target:
            same_kind = type(kept[-1].choice.action) is type(action)
            kept, reason = kept[:-1], kept[-1].choice.reason * same_kind
        before = kept[-1].after if kept else self.saved
        self._count += 1
        step = _step(Choice(self._count, action, "", action.standing(before)), before)
        if _is_same(step.before, step.after):
            self._go([step.choice for step in kept])
            return
        self.steps, last = [*kept, step], self.choices
        if step.choice.stand_in in repr(step.edit) or step.edit.judgement:
            step = replace(step, choice=replace(step.choice, reason=reason))
        self._go([*self.choices[:-1], step.choice], last)

    def remove(self, numbers: Sequence[int]) -> None:
        self._go([choice for choice in self.choices if choice.number not in numbers])

    def dismiss(self) -> None:
        self.notice = ""

    def give_reason(self, numbers: Sequence[int], reason: str) -> None:
        reason = " ".join("".join(c if c.isprintable() else " " for c in reason).split())
        self._go([replace(c, reason=reason) if c.number in numbers else c for c in self.choices])

    def undo(self) -> None:
        if self.past:
            self.future.append(self.choices)
            self._show(self.past.pop())

    def redo(self) -> None:
        if self.future:
            self.past.append(self.choices)
            self._show(self.future.pop())

    def lacking(self) -> set[int]:
        """The choices that need a reason and have none. One that a later one overwrote does not."""
        settings = repr(files_of(self.review)) if self.steps else ""
        standing = {step.choice.action.target: step for step in self.steps}.values()
        noted = {s.choice.number for s in standing if s.edit.judgement and not s.choice.reason}
        return noted | {each.number for each in self.choices if each.stand_in in settings}

    def look_at_disk(self) -> bool:
        """Take in any change to the folder, with the unsaved choices on top. Say if it mattered."""
        try:
            seen, self._seen = self._seen, {}  # So that a folder which cannot be listed is retried.
            hashes = self._seen = contents(self.folder)
            if hashes == seen:
                return bool(self.broken)
            saved = opened(self.folder)
        except (InputError, OSError) as error:
            problems = getattr(error, "problems", None) or (Problem("", "", str(error)),)
            self.version += problems != self.broken
            self.broken = problems
            return True
        names = sorted({name for name, _ in hashes.items() ^ self.hashes.items()})
        self.hashes = hashes
        before = {step.choice.number: step.standing for step in self.steps}
        choices, self.saved, self.steps, self.broken = self.choices, saved, [], ()
        self._show(choices)
        self._note_clashes(before)
        if names := [name for name in names if not name.startswith("commentary/")]:
            kept = " Your unsaved changes are kept on top." * bool(self.steps)
            self.notice = f"{', '.join(names[:4])} changed on disk, and is now shown.{kept}"
        return bool(names)

    def save(self) -> None:
        if self.look_at_disk():
            raise refusal("Nothing was saved, as the review has changed on disk. Look it over.")
        if any(step.fault for step in self.steps):
            raise refusal("Nothing was saved. Undo the changes that no longer apply.")
        if lacking := len(self.lacking()):
            raise refusal(
                f"Nothing was saved. Give the {lacking} missing reason{'s' * (lacking > 1)}."
            )
        changes = [change for step in self.steps for change in step.edit.changes]
        notes = [
            Note(k, s.choice.reason) for s in self.steps for k in s.edit.notes if s.choice.reason
        ]
        self.saved, self.hashes = save(
            self.folder, self.hashes, self.saved, self.review, changes, notes
        )
        self.past, self.future, self.clashes, self.notice = [], [], {}, ""
        self.steps, self._seen = [], self.hashes
        self._show([])

    def _go(self, choices: list[Choice], last: list[Choice] | None = None) -> None:
        last = self.choices if last is None else last
        if choices != last:
            self.past, self.future = [*self.past, last], []
            self._show(choices)

    def _show(self, choices: list[Choice]) -> None:
        """Only the steps from the first difference on are worked out again."""
        steps: list[Step] = []
        for at, choice in enumerate(choices):
            before = steps[-1].after if steps else self.saved
            known = self.steps[at] if at < len(self.steps) else None
            fits = known and known.choice == choice and known.before is before
            steps.append(known if known and fits else _attempt(choice, before))
        self.steps, self.version = steps, self.version + 1
        self._keep()

    def _note_clashes(self, before: dict[int, str]) -> None:
        for step in self.steps:
            if (now := step.standing) != before[step.choice.number] and not step.fault:
                self.clashes[step.choice.number] = now

    def _keep(self) -> None:
        kept = [
            {"action": s.choice.action.model_dump(), "reason": s.choice.reason, "was": s.standing}
            for s in self.steps
        ]
        content = json.dumps(kept, indent=1).encode() if kept else None
        with suppress(InputError):  # A review that cannot be written to can still be tried.
            replace_files(self.folder, {UNSAVED: content})

    def _recover(self) -> None:
        try:
            kept = json.loads((self.folder / UNSAVED).read_bytes())
            choices = [
                Choice(number, read_action(each["action"]), str(each["reason"]), str(each["was"]))
                for number, each in enumerate(kept, 1)
            ]
        except FileNotFoundError:
            return
        except (OSError, ValueError, LookupError, TypeError, InputError):
            message = "These unsaved changes cannot be read. Move or delete the file."
            raise InputError(Problem(UNSAVED, "", message)) from None
        self._count, self.past = len(choices), [[]]
        self._show(choices)
        self._note_clashes({choice.number: choice.was for choice in choices})
        self.notice = "Your unsaved changes from last time are here."


def _step(choice: Choice, before: Review) -> Step:
    try:
        edit = choice.action.edit(before, Reason(choice.reason, choice.stand_in))
    except ValueError as error:
        raise refusal(str(error)) from None
    edit = edit._replace(changes=[*edit.changes, *_no_longer_inferred(before, edit.changes)])
    return Step(choice, before, applied(before, edit.changes), edit, choice.action.describe(before))


def _attempt(choice: Choice, before: Review) -> Step:
    try:
        return _step(choice, before)
    except InputError as error:
        words = choice.action.screen, json.dumps(choice.action.model_dump(exclude_defaults=True))
        with suppress(InputError):
            words = choice.action.describe(before)
        fault = " ".join(problem.message for problem in error.problems)
        return Step(choice, before, before, Edit([]), words, fault)


def _is_same(one: Review, other: Review) -> bool:
    rates = one.tables.get(economy.TABLE), other.tables.get(economy.TABLE)
    if rates[0] is not rates[1] and (rates[0] is None or not economy.agree(*rates)):
        return False
    return files_of(one) == files_of(other)


def _no_longer_inferred(review: Review, changes: Sequence[Change]) -> Iterator[Change]:
    """A setting that has been chosen or removed is not as it was inferred."""
    for name, before in files_of(review).items():
        after, own = before, [change for change in changes if change[0][0] == name]
        for change in own if before.get("inferred") else ():
            with suppress(ValueError, IndexError):
                after = with_change(review, after, change)
        for path in before.get("inferred", ()) if own else ():
            was, now = (_at(each, path.split(".")) for each in (before, after))
            if was != now and not (isinstance(now, dict) and path.split(".")[-1].isalpha()):
                yield (name, "inferred", path), None


def _at(settings: object, keys: Sequence[str]) -> object:
    for key in keys:
        if isinstance(settings, list):
            settings = {str(number): each for number, each in enumerate(settings)}
        settings = setting_at(settings, [key])
    return settings
