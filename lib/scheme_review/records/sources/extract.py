"""An extract: its files, and what the settings say that each column is."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from scheme_review.records.columns import CLAIM, CLOSING_DATES, COLUMNS, REQUIRED, Kind, plain
from scheme_review.records.settings import SETTINGS, RecordSettings
from scheme_review.records.sources import dates
from scheme_review.records.sources.part import Part
from scheme_review.records.sources.values import DateStyle
from scheme_review.review.problems import Problem, suggestion


@dataclass(frozen=True, eq=False)
class Extract:
    parts: Mapping[str, list[Part]]
    settings: RecordSettings
    valuation_date: date

    @property
    def claims_file(self) -> str:
        """The kind of file that gives the claims. The next two are like it."""
        return next(file for file in ("claims", "loss_runs", "payments") if file in self.parts)

    @property
    def payments_file(self) -> str:
        return "payments" if "payments" in self.parts else "loss_runs"

    @property
    def estimates_file(self) -> str | None:
        if "case_estimates" in self.parts:
            return "case_estimates"
        if any(self.gives("loss_runs", column) for column in ("reserve", "incurred")):
            return "loss_runs"
        is_reserve = any(map(self.settings.is_reserve, self.settings.reserve_types))
        return "payments" if is_reserve and "payments" in self.parts else None

    @property
    def is_undated(self) -> bool:
        """Whether there are case estimates with no dates, which stand at the valuation date."""
        return "case_estimates" in self.parts and "estimate_date" not in self.has["case_estimates"]

    @property
    def is_keyed_by_insurer(self) -> bool:
        return self.settings.claim_key == "insurer_and_number"

    @property
    def lists(self) -> list[str]:
        """The kinds of file in which each date lists every claim that is open then."""
        reserves, lists = self.settings.reserves, []
        if "loss_runs" in self.parts:
            is_ledger = reserves == "balances" and "case_estimates" not in self.parts
            lists += [] if is_ledger else ["loss_runs"]
        if reserves == "lists" and "estimate_date" in self.has["case_estimates"]:
            lists.append("case_estimates")
        return lists

    @property
    def closed_by(self) -> str | None:
        """What says when claims were open: their dates, a kind of list, their status or nothing."""
        claims, runs = self.has[self.claims_file], self.has["loss_runs"]
        if "finalised_date" in self.has["claims"]:
            return "finalised_date"
        if "loss_runs" in self.lists and {"finalised_date", "status"} & set(runs):
            return "loss_runs"
        if "finalised_date" in claims:
            return "finalised_date"
        if "case_estimates" in self.lists:
            return "case_estimates"
        return "status" if "status" in claims else None

    @cached_property
    def available(self) -> dict[str, list[str]]:
        """What is known of claims, payments, case estimates and policies, wherever it is from."""
        closing = ["finalised_date"] if self.closed_by else []
        claims = {*REQUIRED["claims"], *closing, *self.has[self.claims_file]}
        return {
            "claims": [c for c in COLUMNS["claims"] if c in claims and "status" not in c],
            "payments": self.has["payments"] or [*REQUIRED["payments"]],
            "case_estimates": [*REQUIRED["case_estimates"]] if self.estimates_file else [],
            "policies": self.has["policies"],
        }

    @property
    def has_classes(self) -> bool:
        """Whether both wages and claims can be put in classes."""
        claims, policies = self.available["claims"], self.has["policies"]
        by_policy = "policy_id" in claims and "policy_id" in policies
        return "class_code" in policies and ("class_code" in claims or by_policy)

    def shown(self, file: str) -> str:
        """What messages call a kind of file, or the file that stands in for it."""
        stand_ins = {
            "claims": self.claims_file,
            "payments": self.payments_file,
            "case_estimates": self.estimates_file,
        }
        file = stand_ins.get(file) or file
        return f"records/{next(iter(self.settings.files.get(file, ())), file)}"

    def types_of(self, file: str, column: str) -> dict[str, str]:
        """Where an amount has a column for each type: our name for that column, and the type."""
        types = self.settings.columns_by_type.get(file, {}).get(column, {})
        return {f"{column}_{number}": name for number, name in enumerate(types)}

    def kind(self, file: str, column: str) -> Kind:
        return COLUMNS[file].get(column, "amount")

    def names(self, file: str) -> dict[str, tuple[str, ...]]:
        """The columns to look for, and the headers that each may have."""
        given = self.settings.columns.get(file, {})
        names = {column: given.get(column, (column,)) for column in COLUMNS[file]}
        if file != "policies":
            unwanted = set() if file == self.claims_file else {*CLAIM}
            unwanted -= {"insurer"} if self.is_keyed_by_insurer else set()
            unwanted -= {"status", *CLOSING_DATES} if file == "loss_runs" else set()
            unwanted |= {"transaction_type"} - set(given)  # It changes every type's name.
            names = {column: name for column, name in names.items() if column not in unwanted}
        for column, types in self.settings.columns_by_type.get(file, {}).items():
            names |= dict(zip(self.types_of(file, column), types.values(), strict=True))
        return {column: name for column, name in names.items() if any(name)}

    def positions(self, file: str, part: Part) -> dict[str, int]:
        headers, found = [plain(header) for header in part.header], {}
        for column, names in self.names(file).items():
            if there := [headers.index(plain(name)) for name in names if plain(name) in headers]:
                found[column] = there[0]
        return found

    def chosen_by(self, part: Part) -> dict[int, tuple[str, ...]]:
        """The values that `where` keeps, by the position of their column."""
        where = {plain(header): kept for header, kept in self.settings.where.items()}
        return {at: where[plain(h)] for at, h in enumerate(part.header) if plain(h) in where}

    @cached_property
    def has(self) -> dict[str, list[str]]:
        """The columns that each kind of file has. One that is absent has none."""
        has: dict[str, list[str]] = {file: [] for file in COLUMNS}
        for file, parts in self.parts.items():
            found = {column for part in _shapes(parts) for column in self.positions(file, part)}
            has[file] = [column for column in self.names(file) if column in found]
        return has

    def gives(self, file: str, column: str) -> bool:
        """Whether a file has a column, whole or by type."""
        return any(name in self.has[file] for name in (column, *self.types_of(file, column)))

    def date_style(self, file: str, column: str) -> DateStyle:
        is_closing = column in CLOSING_DATES
        return DateStyle(
            self.settings.date_formats.get(file, {}).get(column, (dates.ISO,)),
            f"{dates.BLANK}|{dates.STILL_OPEN}" if is_closing else dates.BLANK,
            self.valuation_date.year + (0 if column == "birth_date" else dates.YEARS_AHEAD),
            self.settings.time_zone,
            self.valuation_date,
        )

    def without_other_sheets(self) -> Extract:
        """A workbook of records may also have a cover, or a summary with no claim in it."""
        parts = {}
        for file, found in self.parts.items():
            key = REQUIRED[file][0]
            kept = [p for p in found if not p.is_sheet or key in self.positions(file, p)]
            parts[file] = kept or found
        return replace(self, parts=parts)

    def column_problems(self) -> Iterator[Problem]:
        """Columns that are needed, named in the settings or in another part, and are absent."""
        every = [name for parts in self.parts.values() for p in _shapes(parts) for name in p.header]
        for name in self.settings.where:
            if plain(name) not in map(plain, every):
                message = f"No file has a column '{name}'. {suggestion(name, filter(None, every))}"
                yield Problem(SETTINGS, "where", message)
        for file, parts in self.parts.items():
            names, needed = self.names(file), self._needed(file)
            for part in _shapes(parts):
                headers, found = [plain(name) for name in part.header], self.positions(file, part)
                for column in needed:
                    name = names.get(column, (column,))[0]
                    if column not in found:
                        yield self._absent(file, part, column, name)
                    elif headers.count(headers[found[column]]) > 1:
                        yield Problem(part.shown, "header", f"'{name}' appears twice. Rename one.")

    def _needed(self, file: str) -> list[str]:
        """A type may lack a column in some parts, as it does before it is first used."""
        names, given = self.names(file), self.settings.columns.get(file, {})
        needed = {column for column in REQUIRED[file] if not self.types_of(file, column)}
        needed -= {"paid"} if self.payments_file != file else set()
        needed |= {"accident_date"} if file == self.claims_file else set()
        if self.is_keyed_by_insurer and file in (self.claims_file, self.payments_file):
            needed.add("insurer")
        needed |= {column for column in names if column in given}
        needed |= {c for c in names if (c in self.has[file]) == (c in COLUMNS[file])}
        return [column for column in dict.fromkeys([*COLUMNS[file], *names]) if column in needed]

    def _absent(self, file: str, part: Part, column: str, name: str) -> Problem:
        where = f"columns: {file}: {column}" if column in COLUMNS[file] else "columns_by_type"
        fix = f"Add it, or give its name under {where} in {SETTINGS}."
        if column == "accident_date" and file != "claims":
            fix = f"Add a file of claims. Or give the column's name under {where} in {SETTINGS}."
        if column == "valuation_date":
            fix += " Or put the date in the file's name, such as loss_run_2024-06-30.csv."
        near = suggestion(name, filter(None, part.header[: part.width]))
        return Problem(part.shown, "header", f"No column '{name}'. {fix} {near}")


def _shapes(parts: list[Part]) -> list[Part]:
    """The first part with each header."""
    return list({part.header: part for part in reversed(parts)}.values())[::-1]
