"""A made-up scheme of any size, as `init` starts it, and ways to work on it as the page does."""

import random
from datetime import date

from scheme_review.selecting.actions import read_action
from scheme_review.selecting.screens import screen_of
from scheme_review.yearly.init import init_review

YEAR = 2024


def write_scheme(folder, years=7, seed=1):
    chance, first = random.Random(seed), YEAR + 1 - years
    slow = 0.5 ** (7 / years) if years > 7 else 0.5
    shapes = {
        "claims_reported": lambda age: 900 * 0.12**age,
        "claims_active": lambda age: 500 * slow**age,
        "payments_weekly": lambda age: 4e6 * min(age + 0.8, 1.5) * slow**age,
        "payments_legal": lambda age: 3e5 * (age + 0.3) * slow**age,
    }
    (folder / "data/insurers").mkdir(parents=True)
    for name, shape in shapes.items():
        lines = [",".join(["accident_year", *map(str, range(years))])]
        for year in range(first, YEAR + 1):
            size = (1.05 if "payments" in name else 1.01) ** (year - first)
            noise = 0.15 if "payments" in name else 0.04
            cells = (
                size * shape(age) * chance.lognormvariate(0, noise)
                for age in range(YEAR + 1 - year)
            )
            lines.append(",".join([str(year), *(f"{cell:.0f}" for cell in cells)]))
        (folder / f"data/insurers/{name}.csv").write_text("\n".join(lines), encoding="utf-8")
    wages = (f"{year},{1e9 * 1.04 ** (year - first):.0f}" for year in range(first, YEAR + 1))
    (folder / "data/exposure.csv").write_text("\n".join(["year,wages", *wages]), encoding="utf-8")
    init_review(folder, date(YEAR, 6, 30))
    return folder


def do(draft, kind, reason="", **given):
    draft.add(read_action({"kind": kind, **given}))
    if reason:
        draft.give_reason([draft.choices[-1].number], reason)


def offers(draft, name):
    """Every action that a screen carries, with the text in its place if it is to be typed."""
    screen = screen_of(draft.review, draft.saved, name)
    base, grid = screen.get("base", {}), screen.get("grid", {"body": [], "foot": []})
    for row in (*grid["body"], *grid["foot"]):
        for label in (row, row.get("diagonal", {})):
            if "do" in label:
                yield base | label["do"], None
        for column, cell in zip(grid["columns"], row["cells"], strict=True):
            if action := cell.get("do") or cell.get("type"):
                ends = dict.fromkeys(("first", "last"), column["key"])
                ends = {} if action["kind"] == "leave_out" else ends
                yield base | ends | action, cell["text"] if "type" in cell else None
    for panel in screen.get("panels", ()):
        for holder in (panel, *panel.get("fields", ())):
            for option in holder.get("options", ()):
                yield ({} if option["do"]["kind"] == "set" else base) | option["do"], None
