"""The kinds of part that a screen has.

Any of them may carry an action: `do` is sent on a click, and `type` with the text that is typed.
One that is `priced` is shown with its effect, which the page asks for when it is idle.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from scheme_review.review.paths import setting_at
from scheme_review.review.review import Review
from scheme_review.selecting.actions.settings import text_of
from scheme_review.selecting.trials import files_of
from scheme_review.selecting.typed import Unit, percent

Part = dict[str, Any]


def part(**given: Any) -> Part:
    """Without what is blank, as a large triangle has many cells."""
    return {n: v for n, v in given.items() if v is not None and v is not False and v != ""}


def marks(*names: object) -> str:
    return " ".join(name for name in names if isinstance(name, str) and name)


def row(label: str, cells: Iterable[Part], **more: Any) -> Part:
    return part(label=label, cells=list(cells), **more)


def series(name: str, style: str, values: Iterable[float | None], **more: Any) -> Part:
    known = [None if v is None or not math.isfinite(v) else float(v) for v in values]
    return part(name=name, style=style, values=known, **more)


def chart(title: str, labels: Iterable[object], lines: Iterable[Part], is_percent: bool) -> Part:
    shown = [line for line in lines if any(value is not None for value in line["values"])]
    return {"title": title, "labels": list(map(str, labels)), "lines": shown, "percent": is_percent}


def option(label: str, action: Part, current: bool = False, title: str = "") -> Part:
    return part(label=label, do=action, priced=not current, current=current, title=title)


def field(
    review: Review,
    keys: Sequence[str],
    label: str,
    unit: Unit | None,
    *,
    hint: str = "",
    options: Mapping[str, str] | None = None,
    **action: Any,
) -> Part:
    """One setting. `options` are texts that could be typed for it, by their labels."""
    given = setting_at(files_of(review), keys)
    is_fraction = unit in ("share", "rate") and isinstance(given, int | float)
    text = percent(given) if is_fraction else text_of(given)
    do = part(kind="set", path=".".join(keys), unit=unit, label=label, **action)
    return part(
        label=label,
        text=text,
        hint=hint,
        type=do,
        wide=unit is None,
        options=[option(n, do | {"text": t}, t == text) for n, t in (options or {}).items()],
    )


def steps_from(rate: float, step: float, lowest: float = -1.0) -> dict[str, str]:
    """A rate's neighbours, as options."""
    near = (rate + change * step for change in (-2, -1, 1, 2))
    texts = (percent(round(each, 8)) for each in near if lowest <= round(each, 8) < 1)
    return {text.replace("-", "−"): text for text in texts}
