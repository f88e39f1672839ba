"""From last year's estimate to this year's: what was expected, and why it moved."""

from scheme_review.analysis.movement.changes import (
    adopted_moves,
    carried_judgements,
    changed_rates,
    changed_settings,
    unchanged_judgements,
    valued_in_both,
)
from scheme_review.analysis.movement.expected import (
    compare_groups,
    compare_new_year,
    comparisons,
    measure_names,
)
from scheme_review.analysis.movement.reconciliation import (
    reconcile,
    reconcile_held,
    reconciled_measure,
)
from scheme_review.analysis.movement.restated import by_file, largest, restated_cells
from scheme_review.analysis.movement.split import split_change

__all__ = [
    "adopted_moves",
    "by_file",
    "carried_judgements",
    "changed_rates",
    "changed_settings",
    "compare_groups",
    "compare_new_year",
    "comparisons",
    "largest",
    "measure_names",
    "reconcile",
    "reconcile_held",
    "reconciled_measure",
    "restated_cells",
    "split_change",
    "unchanged_judgements",
    "valued_in_both",
]
