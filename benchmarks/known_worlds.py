"""Is it right? The liabilities and the premium rate of made-up schemes whose future is known.

    python benchmarks/known_worlds.py [COUNT] [--first SEED]

Each world is also rolled forward through a year that goes as expected, which must move nothing.
"""

from __future__ import annotations

import argparse
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from scheme_review import InputError
from worlds.judge import judge
from worlds.scheme import draw


def outcome(seed: int) -> tuple[str, float, str]:
    """What became of a world, its largest error, and a line on it if it is a failure."""
    world = draw(seed)
    try:
        with TemporaryDirectory() as folder:
            verdict = judge(world, Path(folder))
    except InputError as error:
        return "refused", 0.0, f"World {seed} was refused: {error}"
    largest = max(map(abs, verdict.errors.values()))
    if not verdict.misses:
        return "right", largest, ""
    if world.unknowable and verdict.warnings:
        return f"warned, as {world.unknowable[0]}", largest, ""
    misses = ", ".join(f"{key} {error:+.2%}" for key, error in verdict.misses.items())
    return "wrong", largest, f"World {seed} is wrong: {misses}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", nargs="?", type=int, default=1000)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--processes", type=int)
    given = parser.parse_args()
    with ProcessPoolExecutor(given.processes) as pool:
        seeds = range(given.first, given.first + given.count)
        outcomes = list(pool.map(outcome, seeds, chunksize=10))
    print(*(line for _, _, line in outcomes if line), sep="\n")
    for kind, count in Counter(kind for kind, _, _ in outcomes).most_common():
        largest = max(error for each, error, _ in outcomes if each == kind)
        print(f"{count:5} {kind} (largest error {largest:.3%})")
    sys.exit(any(line for _, _, line in outcomes))


if __name__ == "__main__":
    main()
