"""Are the class tables there, and do they agree with each other?"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator

import pandas as pd

from scheme_review.pricing.classes.experience import year_weights
from scheme_review.pricing.classes.register import class_register, experience_rows
from scheme_review.review.classes import ClassesBasis
from scheme_review.review.problems import suggestion
from scheme_review.review.review import Review

TableFault = tuple[str, str]  # A table's name, and what is wrong with it.

CLASSES, WAGES, DIVISIONS = "data/classes", "data/class_wages", "data/divisions"
EXPERIENCE, LARGE_CLAIMS = "data/class_experience", "data/class_large_claims"
SUPPLIED = {"rates": "uncapped_rate", "relativities": "relativity"}
MOST_NAMED = 8


def some(codes: Iterable[object]) -> str:
    """The first few of many.

    >>> some(range(10))
    '0, 1, 2, 3, 4, 5, 6, 7 and 2 more'
    """
    names = [str(code) for code in dict.fromkeys(codes)]
    more = f" and {len(names) - MOST_NAMED:,} more" if len(names) > MOST_NAMED else ""
    return ", ".join(names[:MOST_NAMED]) + more


def unknown_codes(codes: Iterable[str], known: Collection[str]) -> str:
    """A message about the codes that are not classes, or nothing if all are."""
    if not (unknown := [code for code in codes if code not in known]):
        return ""
    if unknown[0].lstrip("0") in {code.lstrip("0") for code in known}:
        advice = "Leading zeros differ. Restore them, and keep codes as text in a spreadsheet."
    else:
        advice = f"Add or correct them. {suggestion(unknown[0], known)}"
    return f"These codes are not in data/classes: {some(unknown)}. {advice}"


def missing_tables(review: Review, basis: ClassesBasis) -> Iterator[TableFault]:
    tables = review.tables
    if CLASSES not in tables:
        yield CLASSES, "Add this file, with a row for each class, or remove basis/classes.yml."
    elif (column := SUPPLIED.get(basis.source)) and column not in tables[CLASSES]:
        yield CLASSES, f"Add the column '{column}', which source: {basis.source} needs."
    if basis.source not in SUPPLIED and EXPERIENCE not in tables:
        yield EXPERIENCE, f"Add this file, which source: {basis.source} needs."
    elif WAGES not in tables and EXPERIENCE not in tables:
        yield WAGES, "Add this file. The rates are weighted by each class's wages."
    if WAGES in tables and "wages" not in tables[WAGES]:
        yield WAGES, "Add the column 'wages'."


def table_errors(review: Review, basis: ClassesBasis) -> Iterator[TableFault]:
    classes = class_register(review)
    for name in (WAGES, EXPERIENCE, LARGE_CLAIMS):
        if name in review.tables and (
            message := unknown_codes(_codes(review.tables[name]), set(classes.index))
        ):
            yield name, message
    yield from _negatives(review)
    yield from _class_errors(review, classes, SUPPLIED.get(basis.source))
    if EXPERIENCE in review.tables and basis.source not in SUPPLIED:
        yield from _experience_errors(review, basis)


def table_warnings(review: Review, basis: ClassesBasis) -> Iterator[TableFault]:
    classes = class_register(review)
    rated = classes[classes["rated"]]
    if WAGES in review.tables and (
        codes := some(rated.index.difference(review.tables[WAGES].index))
    ):
        yield WAGES, f"No row for {codes}, so they carry no weight. If unknown, add blank wages."
    if basis.levels and classes.index.str.len().nunique() > 1:
        yield (
            CLASSES,
            "The codes differ in length. If leading zeros were lost, the levels are wrong.",
        )
    for cap, column in (("movement_cap", "prior_rate"), ("relativity_cap", "prior_relativity")):
        recorded = review.prior.by_name(column.replace("prior_", "classes."))
        new = rated.index[rated[column].isna()].difference(basis.exempt)
        if getattr(basis, cap) is not None and (recorded or rated[column].any()) and len(new):
            yield CLASSES, f"No {column} for {some(new)}, so {cap} does not apply to them."
    if basis.source not in SUPPLIED:
        yield from _experience_warnings(review, basis)


def _codes(table: pd.DataFrame) -> pd.Index:
    return pd.Index(table["code"]) if "code" in table else table.index.get_level_values(0)


def _negatives(review: Review) -> Iterator[TableFault]:
    """Recoveries and refunds can make a cost or a premium negative, but nothing else."""
    for name in (CLASSES, WAGES, DIVISIONS, EXPERIENCE, LARGE_CLAIMS):
        table = review.tables.get(name, pd.DataFrame())
        for column, values in table.select_dtypes("number").items():
            signed = column in ("cost", "premium", "loss_ratio", "cost_relativity")
            if not signed and (codes := some(_codes(table[values < 0]))):
                yield name, f"The {column} of {codes} is negative. Correct it."


def _class_errors(
    review: Review, classes: pd.DataFrame, column: str | None
) -> Iterator[TableFault]:
    rated = classes[classes["rated"]]
    if not rated["wages"].sum() > 0:
        name = WAGES if WAGES in review.tables else EXPERIENCE
        yield name, "No rated class has any wages in the latest year. Add them."
    if column and (codes := some(rated.index[rated[column].isna()])):
        yield CLASSES, f"No {column} for {codes}. Fill it in, or say why under not_rated."
    if column == "relativity" and rated[column].median() > 20:
        yield CLASSES, "A relativity is 1 at the scheme's average. Write 214 as 2.14 or 214%."
    if codes := some(classes.index[classes["credibility"] > 1]):
        yield CLASSES, f"The credibility of {codes} is above 100%. Write it as 0.4 or 40%."
    if "total" in {*classes.index, *classes["division"]}:
        yield CLASSES, "A class or division cannot be called 'total'. Rename it."
    if DIVISIONS in review.tables:
        used = review.tables[CLASSES].get("division", ())
        if codes := some(sorted(set(used) - {"", *review.tables[DIVISIONS].index})):
            yield DIVISIONS, f"Add a row for {codes}, or correct the division in data/classes."


def _experience_errors(review: Review, basis: ClassesBasis) -> Iterator[TableFault]:
    years, rows = year_weights(review).index, experience_rows(review)
    rows = rows[rows["year"].isin(years) & (rows["wages"] > 0)]
    started = years[years >= rows["year"].min()] if len(rows) else years
    if missing := some(started.difference(rows["year"])):
        yield EXPERIENCE, f"Add wages and cost for {missing}, or give them no weight in the basis."
    elif not (rows["cost"] > 0).any():
        yield EXPERIENCE, "No class has both wages and cost in the years that have weight."
    elif basis.source == "glm" and (codes := some(rows.loc[rows["claims"].isna(), "code"])):
        yield EXPERIENCE, f"The GLMs need claims in every row. Add them for {codes}."
    elif basis.source == "glm" and not ((rows["claims"] > 0) & (rows["cost"] > 0)).any():
        yield EXPERIENCE, "No row has both claims and cost, so the GLMs have nothing to fit."


def _experience_warnings(review: Review, basis: ClassesBasis) -> Iterator[TableFault]:
    rows = experience_rows(review)
    rows = rows[rows["year"].isin(year_weights(review).index)]
    if places := _places(rows[(rows["wages"] == 0) & (rows["cost"] != 0)]):
        yield EXPERIENCE, f"Cost with no wages is left out of the class's own rate: {places}."
    if places := _places(rows[rows["cost"] < 0]):
        yield EXPERIENCE, f"A negative cost is taken as nil in the class's own rate: {places}."
    if not basis.large_claims:
        return
    if LARGE_CLAIMS not in review.tables:
        yield LARGE_CLAIMS, "The basis caps large claims, but none is listed, so none is capped."
        return
    large = review.tables[LARGE_CLAIMS].groupby(["code", "year"])["amount"].sum().reset_index()
    both = large[large["year"].isin(rows["year"])].merge(rows, "left", ["code", "year"])
    if places := _places(both[both["amount"] > both["cost"].fillna(0.0) * 1.001]):
        yield LARGE_CLAIMS, f"These add to more than the class's whole cost: {places}."


def _places(rows: pd.DataFrame) -> str:
    return some(f"{code} in {year}" for code, year in zip(rows["code"], rows["year"], strict=True))
