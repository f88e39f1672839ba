"""Time Mack with a 10,000-run bootstrap beside chainladder, on Taylor and Ashe's triangle.

    python benchmarks/bootstrap.py

Each side is a process of its own, so that its peak memory is its own. Times are CPU time, leave
out imports, and are the best of three. Peak memory is the whole process's, and is read with
`resource`, so this needs Linux or macOS. Working memory is what the calculation itself allocates.
"""

from __future__ import annotations

import json
import resource
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable
from importlib.metadata import distribution

import numpy as np
import pandas as pd

RUNS, SEED = 10_000, 1

Work = Callable[[], tuple[float, np.ndarray]]  # Mack's total error, and the bootstrap's outcomes.


def scheme_review() -> Work:
    from scheme_review.analysis.second_opinion import bootstrap, mack

    path = distribution("chainladder").locate_file("chainladder/utils/data/genins.csv")
    cells = pd.read_csv(str(path))
    cells["development"] -= cells["origin"]
    paid = cells.pivot(index="origin", columns="development", values="values")
    return lambda: (mack.standard_errors(paid).total, bootstrap.simulate(paid, RUNS, SEED))


def chainladder() -> Work:
    import chainladder as cl

    paid = cl.load_sample("genins")

    def work() -> tuple[float, np.ndarray]:
        mack = cl.MackChainladder().fit(
            cl.Development(sigma_interpolation="mack").fit_transform(paid)
        )
        samples = cl.BootstrapODPSample(n_sims=RUNS, random_state=SEED).fit_transform(paid)
        outcomes = cl.Chainladder().fit(samples).ibnr_.sum("origin").values.ravel()
        return float(mack.total_mack_std_err_.iloc[0, 0]), outcomes

    return work


SIDES = {"scheme_review": scheme_review, "chainladder": chainladder}


def measure(work: Work) -> dict[str, float]:
    seconds = []
    for _ in range(3):
        started = time.process_time()
        error, outcomes = work()
        seconds.append(time.process_time() - started)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    tracemalloc.start()
    work()
    return {
        "seconds": min(seconds),
        "peak MB": peak / (1e6 if sys.platform == "darwin" else 977),
        "working MB": tracemalloc.get_traced_memory()[1] / 1e6,
        "Mack's error": error,
        "bootstrap mean": float(outcomes.mean()),
        "bootstrap deviation": float(outcomes.std()),
    }


def main() -> None:
    printed = {side: subprocess.check_output([sys.executable, __file__, side]) for side in SIDES}
    table = pd.DataFrame({side: json.loads(text) for side, text in printed.items()})
    table["ratio"] = table["chainladder"] / table["scheme_review"]
    print(table.to_string(float_format="{:,.3f}".format))
    print("\nThe aim is a ratio of at least 5 for seconds, and over 2 for memory.")


if __name__ == "__main__":
    print(json.dumps(measure(SIDES[sys.argv[1]]()))) if sys.argv[1:] else main()
