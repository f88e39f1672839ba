"""Optional columns that change the figures, and that a file seems to have by another name."""

from __future__ import annotations

import re
from collections.abc import Iterator

from scheme_review.records.columns import plain
from scheme_review.records.settings import SETTINGS, RecordSettings
from scheme_review.records.sources.files import Sources
from scheme_review.records.sources.reading import positions
from scheme_review.review.problems import Problem

ALL_OPEN = "every claim counts as open"
_DATED = "(?=.*(date|dt|day))|(?=.*(ed|edon|edat)$)"

# What a plain header for each looks like, and what follows if it is not read.
LIKELY = {
    ("claims", "finalised_date"): (f"(?!.*first)({_DATED}).*(final|(?<!dis)clos)", ALL_OPEN),
    ("claims", "reopened_date"): (f"({_DATED}).*reopen", "no claim reopens"),
    ("case_estimates", "estimate_date"): (
        "(?!.*(accident|injury|report|birth)).*(date|asat|asof)",
        "every estimate stands at the valuation date",
    ),
}


def missed_columns(sources: Sources, settings: RecordSettings) -> Iterator[Problem]:
    for (file, column), (pattern, effect) in LIKELY.items():
        if file not in sources or column in settings.columns.get(file, {}):
            continue
        part = sources[file][0]
        used = positions(part, file, settings)
        unused = (name for at, name in enumerate(part.header) if at not in used.values())
        likely = [f"'{name}'" for name in unused if re.match(pattern, plain(name))]
        if likely and column not in used:
            message = (
                f"There is no column '{column}', so {effect}. If it is {' or '.join(likely)}, give "
                f'that name under columns: {file}: {column} in {SETTINGS}. If not, give "".'
            )
            yield Problem(f"records/{file}", "", message)
