"""Which of a portfolio's triangles is used for what."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from scheme_review.loading.survey.found import Found
from scheme_review.loading.tables.cumulative import (
    FEWEST_STEPS,
    SETTLED,
    growth_steps,
    looks_cumulative,
    never_dies_away,
)
from scheme_review.loading.tables.measures import (
    BENEFITS,
    NAMES,
    NOT_GROUPS,
    UNUSED,
    USUAL_BASES,
    Measure,
    main_words,
    measures_in,
    use_of,
    variant_words,
    without_variants,
)
from scheme_review.review.triangle import Triangle

FILLER = re.compile(
    r"(?:^|_)(?:triangles?|tri|data|history|development|extract|all|cumulative|cum|incremental|incr"
    r"|paid|claims?|by|year|quarter|annual|quarterly|monthly)(?=_|$)"
)
# Triangles that only their file's name can tell from others.
NAMED_ONLY = re.compile(r"(claims_settled|settled_cost)_\w+|held_ibnr|hindsight_payments")
KIND_OF_CLAIM = re.compile(r"claims_(?!all$)[a-z]\w*")
SLOW = re.compile("lump|common.law|settle|impairment|redemption|commutation|legal", re.IGNORECASE)
BALANCES = ("case_estimates", "claims_active", "held_ibnr")
CLOSE = 0.01  # How near groups must add to a total, to be its parts.


@dataclass
class Chosen:
    """`tables` are by name. `rivals` are those that could as well have had that name."""

    tables: dict[str, Found] = field(default_factory=dict)
    rivals: dict[str, list[Found]] = field(default_factory=dict)
    unused: dict[Found, str] = field(default_factory=dict)

    @property
    def groups(self) -> list[str]:
        groups = [n.removeprefix("payments_") for n in self.tables if n.startswith("payments_")]
        return [group for group in groups if group != "total"] or groups  # Else it is only a check.


def choose(found: list[Found]) -> Chosen:
    chosen = Chosen({each.stem: each for each in found if _keeps_its_name(each)})
    uses = _uses([each for each in found if each not in chosen.tables.values()])
    rivals: dict[tuple[Measure, str], list[Found]] = defaultdict(list)
    for each, use in uses.items():
        if use is None:
            chosen.unused[each] = "no label says what it is"
        elif use not in UNUSED:
            alone = sum(other.file == each.file and uses[other] == use for other in uses) == 1
            rivals[use, _group(each, use, alone)].append(each)
        elif "columns" not in each.settings:  # Else it is premium or the like, beside the payments.
            chosen.unused[each] = f"it holds {NAMES[use]}"
    best = {key: _best(key, candidates, chosen) for key, candidates in rivals.items()}
    paid = {group: best.pop((use, group)) for use, group in list(best) if use == "payments"}
    _read_alike(list(paid.values()))
    for group, each in _payment_groups(paid, chosen).items():
        chosen.tables[f"payments_{group or 'total'}"] = each
    for (use, group), each in best.items():
        by_group = use in ("incurred", "case_estimates") and group in chosen.groups
        name = f"{use}_{group}" if by_group else use
        if (by_group or not group or [group] == chosen.groups) and name not in chosen.tables:
            chosen.tables[name] = each
        else:
            chosen.unused[each] = f"'{group}' is not one of the payment groups"
    for name in list(chosen.tables):
        given = name.replace("incurred", "case_estimates").replace("claims_closed", "claims_active")
        if given != name and given in chosen.tables and not chosen.tables[given].faults:
            chosen.unused[chosen.tables.pop(name)] = f"{given} is given"
    return chosen


def is_cumulative(found: Found, use: str | None) -> bool:
    """By its labels, or else its shape. A file of our own name needs more to show it."""
    if found.says_cumulative is not None or not found.triangle:
        return bool(found.says_cumulative) or (found.says_cumulative is None and use == "incurred")
    triangle, steps = found.triangle, growth_steps(found.triangle)
    if found.stem.startswith(SETTLED):
        return False
    if use == "incurred":
        return never_dies_away(triangle) or not len(steps)
    ours = use_of(found.stem) is not None or _keeps_its_name(found)
    if len(steps) < FEWEST_STEPS:
        return not ours and len(steps) > 0 and bool((steps > 1).all())
    level = (use or "").startswith("claims") and not ours and never_dies_away(triangle)
    return looks_cumulative(triangle) or level


def increments(found: Found, use: str | None) -> Triangle | None:
    if found.triangle and is_cumulative(found, use):
        return Triangle(found.triangle.cells, "cumulative").incremental()
    return found.triangle


def _keeps_its_name(found: Found) -> bool:
    """`claims_lost_time` in a portfolio's folder is a kind of claim. `Claims data` is not."""
    stem, path = found.stem, PurePosixPath(found.file)
    if NAMED_ONLY.fullmatch(stem):
        return True
    is_kind = (
        KIND_OF_CLAIM.fullmatch(stem) and not measures_in(stem) and not FILLER.search(stem[6:])
    )
    counts = all(measure.startswith(("claims", "count")) for measure in found.measures)
    return bool(is_kind) and counts and path.stem == stem and len(path.parts) == 3


def _uses(found: list[Found]) -> dict[Found, Measure | None]:
    """A file with one of our names is taken at its word, unless one of its tables bears it out."""
    uses: dict[Found, Measure | None] = {}
    for each in found:
        named, beside = _named_use(each.stem), [other for other in found if other.file == each.file]
        claimed = each is beside[0] and not any(named in other.measures for other in beside)
        labelled = next((measure for measure in NAMES if measure in each.measures), None)
        uses[each] = named if named and (claimed or named in each.measures) else labelled
    if "payments" not in uses.values():
        uses |= {each: "payments" for each in found if not uses[each]}
    for each in found:
        if each.measures == {"incurred", "claims_reported"} and not use_of(each.stem):
            uses[each] = "incurred" if _is_cost(each, found, uses) else "claims_reported"
    return uses


def _named_use(stem: str) -> Measure | None:
    """`payments_incurred` is no group of payments."""
    named, rest = use_of(stem), measures_in(stem.partition("_")[2])
    return next(iter(rest)) if named == "payments" and rest in NOT_GROUPS else named


def _is_cost(reported: Found, found: list[Found], uses: dict[Found, Measure | None]) -> bool:
    """`Reported claims` is a cost in America and a count elsewhere. A cost exceeds payments."""
    paid = max((_total(each, "payments") for each in found if uses[each] == "payments"), default=0)
    if any(each.measures == {"claims_reported"} for each in found):
        return True
    if any(each.measures == {"incurred"} and _total(each, "incurred") >= paid for each in found):
        return _has_cents(reported)
    return _total(reported, "incurred") >= 0.8 * paid


def _has_cents(found: Found) -> bool:
    return bool(found.triangle and (found.triangle.cells % 1 > 0).any(axis=None))


def _total(found: Found, use: str) -> float:
    triangle = increments(found, use)
    unit = {"thousands": 1e3, "millions": 1e6}.get(found.unit or "", 1.0)
    return float(triangle.cells.sum().sum()) * unit if triangle else 0.0


def _group(found: Found, use: Measure, alone: bool) -> str:
    """The kind of payment that it is for, or nothing for all of them."""
    if found.group:
        name = without_variants(found.group)
        return name if name[:1].isalpha() or not name else f"type_{name}"
    named = _named_group(found, use)
    labels = found.labels[:-1] if found.stem.startswith(f"{use}_") else found.labels
    benefits = next(filter(None, (BENEFITS.findall(main_words(label)) for label in labels)), [])
    own = "_".join(benefits).replace(" ", "_")
    if alone and found.stem.startswith(f"{use}_"):
        return named
    return "_".join(filter(None, (named, own if own != named else "")))


def _named_group(found: Found, use: Measure) -> str:
    if not found.stem.startswith(f"{use}_"):
        return ""
    name = found.file.rpartition("/")[2].rpartition(".")[0][len(use) + 1 :]
    name = FILLER.sub("", without_variants(name)).strip("_")
    return name if re.fullmatch("[a-z][a-z0-9_]*", name) else ""


def _best(key: tuple[Measure, str], rivals: list[Found], chosen: Chosen) -> Found:
    """The gross, current and plainly named one. Equals with other figures are for the analyst."""
    use, group = key

    def demerits(found: Found) -> tuple[object, ...]:
        marks = set().union(*(variant_words(main_words(label)) for label in found.labels))
        words = {word for word in marks - USUAL_BASES if not word.isdigit()}
        net = any("net" in variant_words(label) for label in found.labels)
        exact = found.stem == (f"{use}_{group or 'total'}" if group or use == "payments" else use)
        copy = bool(re.search(r"\(\d+\)\.\w+$", found.file))
        return (
            not exact,
            not (found.triangle or found.measures),
            len(words - {"net", "final"}) + copy,
            bool(found.faults),
            net,
            use not in found.measures,
        )

    first, *others = sorted(rivals, key=demerits)
    for other in others:
        chosen.unused[other] = f"it looks like another account of the {NAMES[use]} in {first.place}"
    differ = [
        other
        for other in others
        if demerits(other) == demerits(first)
        and not math.isclose(_total(other, use), _total(first, use), rel_tol=1e-3)
    ]
    if differ:
        chosen.rivals[first.place] = differ
    return first


def _read_alike(paid: list[Found]) -> None:
    """Lump sums rise with development, so they are increments if most other groups plainly are."""
    if 2 * sum(not is_cumulative(each, "payments") for each in paid) >= len(paid) > 1:
        for each in paid:
            if each.says_cumulative is None and SLOW.search(" ".join([*each.labels, each.group])):
                each.says_cumulative = False


def _payment_groups(paid: dict[str, Found], chosen: Chosen) -> dict[str, Found]:
    """Groups are added together, so a total stands alone unless they are plainly its parts."""
    groups: dict[str, Found] = {}
    for group, each in sorted(paid.items(), key=lambda pair: len(pair[0])):
        known = each.group or BENEFITS.fullmatch(group.replace("_", " "))
        twins = (
            other
            for name, other in groups.items()
            if name and (re.fullmatch(rf"{name}_(\d+|\w\w?)", group) or _are_twins(each, other))
        )
        twin = next(twins, None)
        if twin and not known:
            chosen.unused[each] = f"it looks like a copy of {twin.place}"
        else:
            groups[group] = each
    groups = {group: each for group, each in paid.items() if group in groups}
    total, parts = groups.get(""), [each for group, each in groups.items() if group]
    if total is None or not parts:
        return groups
    named = all(
        each.stem.startswith("payments_") and "sheet" not in each.settings for each in parts
    )
    added = math.fsum(_total(each, "payments") for each in parts)
    if len(parts) > 1 and (named or math.isclose(added, _total(total, "payments"), rel_tol=CLOSE)):
        return groups
    chosen.unused |= dict.fromkeys(parts, f"the groups do not make up the whole of {total.place}")
    return {"": total}


def _are_twins(one: Found, other: Found) -> bool:
    if not (one.triangle and other.triangle):
        return False
    mine, theirs = one.triangle.cells.align(other.triangle.cells)
    used = (mine.fillna(0) != 0).to_numpy()
    return bool(used.any() and (mine == theirs).to_numpy()[used].mean() >= 0.5)
