"""One run of `aggregate`: the review, its records and their settings."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from scheme_review.loading.folder import Folder
from scheme_review.loading.settings.file import SettingsFile
from scheme_review.records.columns import NO_TYPE
from scheme_review.records.settings import SETTINGS, RecordSettings
from scheme_review.records.sources.extract import Extract
from scheme_review.review.problems import Problem, suggestion

MOST_YEARS = 100  # An older accident date can only be a placeholder.


@dataclass(frozen=True, eq=False)
class Job:
    folder: Folder
    extract: Extract
    settings_file: SettingsFile

    @property
    def settings(self) -> RecordSettings:
        return self.extract.settings

    @property
    def has(self) -> dict[str, list[str]]:
        return self.extract.available

    @property
    def files(self) -> list[str]:
        """Those of claims, payments, case estimates and policies that the extract gives."""
        return [file for file, columns in self.has.items() if columns]

    @property
    def year(self) -> int:
        return self.folder.description.year

    @property
    def years(self) -> range:
        """The accident years that may be used."""
        first = max(self.settings.first_accident_year or 0, self.year + 1 - MOST_YEARS)
        return range(min(first, self.year), self.year + 1)

    @property
    def portfolios(self) -> list[str]:
        """The SQL knows a portfolio, and a payment type, by its place in the list."""
        return list(self.folder.description.portfolios)

    @property
    def payment_types(self) -> list[str]:
        return list(self.settings.payment_types)

    @property
    def counts_non_nil(self) -> bool:
        return self.settings.claims_reported == "non_nil"

    @property
    def drops_duplicates(self) -> bool:
        """Two like payments on one day can both be real, unless an id shows them to be one."""
        rule = self.settings.duplicate_payments
        return rule == "drop" if rule else "payment_id" in self.has["payments"]

    def portfolio_of(self, insurer: str) -> str | None:
        """An insurer need not be listed if there is only one place for it to go."""
        listed = self.settings.portfolios
        alone = not listed or len(self.portfolios) == 1
        return listed.get(insurer, self.portfolios[0] if alone else None)

    def type_numbers(self, group: str) -> list[int]:
        return [n for n, name in enumerate(self.settings.payment_types.values()) if name == group]

    def unplaced(self, payment_types: Iterable[str], insurers: Iterable[str]) -> Iterator[Problem]:
        """Payment types and insurers in the records that the settings do not place."""
        settings = self.settings
        placed = {*self.payment_types, *settings.reserve_types, *settings.left_out_types}
        placed |= {NO_TYPE} if "payment_type" in self.extract.has["payments"] else set()
        for name in sorted(set(payment_types) - placed)[:20]:
            message = (
                f'The payment type "{name}" has no group. Add it, in quotes, with its group. Or '
                "list it under reserve_types or left_out_types."
            )
            yield self.settings_file.problem(["payment_types"], message)
        for name in sorted(name for name in insurers if self.portfolio_of(name) is None)[:20]:
            message = f'The insurer "{name}" has no portfolio. Add it, in quotes.'
            yield self.settings_file.problem(["portfolios"], message)
        for name, key in self.settings.portfolios.items():
            if key not in self.portfolios:
                message = f"'{key}' is not in review.yml. {suggestion(key, self.portfolios)}"
                yield self.settings_file.problem(["portfolios", name], message)

    def problem(self, file: str, message: str, place: str = "") -> Problem:
        """A problem with a kind of record, under the name of the file that it comes from."""
        return Problem(self.extract.shown(file), place, message)

    def refuse(self, problems: list[Problem]) -> list[Problem]:
        """Errors that format 1 did not have. In such a review they are returned, as warnings."""
        self.folder.refuse(problems)
        self.folder.findings.stop_on_errors()
        return problems

    def unlisted_groups(self, key: str, type_numbers: Iterable[int]) -> Iterator[Problem]:
        """Groups in which a portfolio has payments, and which `review.yml` does not give it."""
        groups = list(self.settings.payment_types.values())
        listed = self.folder.description.portfolios[key].groups
        for group in sorted({groups[number] for number in type_numbers} - set(listed)):
            message = f"Add the group '{group}', or put its payment types in another in {SETTINGS}."
            yield self.folder.settings["review"].problem(["portfolios", key, "groups"], message)
