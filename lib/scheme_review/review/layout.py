"""The columns of a table."""

from __future__ import annotations

from dataclasses import dataclass

YEAR_COLUMNS = {"year", "accident_year", "financial_year"}
CODE_COLUMNS = {"code"}  # Their leading zeros matter.


@dataclass(frozen=True)
class Layout:
    """`keys` identify a row; with none, rows may repeat. Any table may add a `note` column.

    A `required` column has no blanks. Columns hold numbers unless listed in `text`. `money`
    columns take the file's declared unit, and `rates` must lie between -100% and 100%.
    `factors` are multipliers, so they are positive and never in the thousands.
    A `yearly` table has a row for every year up to the valuation's. Only a `pooled` one may
    have an `earlier` row. A `free` one may have any other columns, named as the user likes.
    Of the columns in `one_of`, the first that has any figure is required.
    """

    keys: tuple[str, ...]
    required: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()
    text: tuple[str, ...] = ()
    money: tuple[str, ...] = ()
    rates: tuple[str, ...] = ()
    yearly: bool = False
    pooled: bool = False
    free: bool = False
    factors: tuple[str, ...] = ()
    one_of: tuple[str, ...] = ()

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*self.keys, *self.required, *self.optional, "note")))
