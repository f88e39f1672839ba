"""Time `aggregate` beside plain pandas on made-up records, and check that they agree.

    python benchmarks/records.py                    1 million payments, on Parquet
    python benchmarks/records.py --millions 1 10    and 10 million, with the growth between them
    python benchmarks/records.py --loss-runs        the same scheme as twelve yearly loss runs
    python benchmarks/records.py --csv              on CSV
    python benchmarks/records.py --spark            also Spark, with two separate executors

Each run is a process of its own, so that its peak memory is its own. Its time leaves out
imports. Memory is read with `resource`, so this needs Linux or macOS. pandas needs pyarrow.
"""

from __future__ import annotations

import argparse
import gc
import json
import os
import resource
import subprocess
import sys
import time
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

ENGINES = ("duckdb", "pandas")
YEAR = 2024
PAYMENTS_A_CLAIM = 8.55
SPARK_MASTER = "local-cluster[2,1,1024]"


def prepare(folder: Path, millions: float, parquet: bool, loss_runs: bool) -> dict[str, object]:
    from datetime import date

    from scheme_review.records.simulate import simulate
    from scheme_review.records.starter import start_records

    end = date(YEAR, 6, 30)
    lines = simulate(folder, round(millions * 1e6 / PAYMENTS_A_CLAIM), 1, end, parquet, loss_runs)
    portfolios = start_records(folder, end).portfolios
    review = {
        "format": 1,
        "scheme": "Benchmark",
        "valuation_date": str(end),
        "made_up": True,
        "portfolios": {key: value.model_dump() for key, value in portfolios.items()},
    }
    (folder / "review.yml").write_text(json.dumps(review), encoding="utf-8")
    rows = [line.strip() for line in lines if line.endswith("rows")]
    total = sum(int(line.split()[-2].replace(",", "")) for line in rows[:-1])
    return {"rows": [f"{len(rows) - 1} loss runs: {total:,} rows"] if loss_runs else rows}


def measure(folder: Path, engine: str) -> dict[str, object]:
    if engine == "pandas":
        import records_in_pandas

        has_runs = any(folder.glob("records/loss_run*"))
        peer = records_in_pandas.from_loss_runs if has_runs else records_in_pandas.aggregate
        work = partial(peer, folder / "records", YEAR)
    else:
        from scheme_review.records.aggregate import aggregate

        work = partial(aggregate, folder, engine)
    gc.set_threshold(100_000)  # As the command does. pandas has the same.
    started, used = time.perf_counter(), time.process_time()
    results = work()
    seconds, cpu = time.perf_counter() - started, time.process_time() - used
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    if engine == "pandas" and (wrong := records_in_pandas.differences(results, folder / "data")):
        sys.exit(f"pandas disagrees about {', '.join(wrong)}.")
    return {"seconds": seconds, "cpu": cpu, "mb": peak / (1e6 if sys.platform == "darwin" else 977)}


def in_own_process(*arguments: object) -> dict:
    command = [sys.executable, __file__, "--step", *map(str, arguments)]
    environment = os.environ | {"SPARK_MASTER": SPARK_MASTER}
    done = subprocess.run(command, env=environment, stdout=subprocess.PIPE, text=True, check=True)
    return json.loads(done.stdout.splitlines()[-1])


def saved(folder: Path) -> dict[Path, bytes]:
    return {path: path.read_bytes() for path in folder.glob("data/**/*.csv")}


def compare(millions: float, options: argparse.Namespace) -> float:
    """Print one size's results, and return DuckDB's time."""
    with TemporaryDirectory() as temporary:
        folder = Path(temporary)
        made = in_own_process("prepare", folder, millions, not options.csv, options.loss_runs)
        print("; ".join(made["rows"]))
        # The engines take turns, so that a busy spell on the machine slows both.
        turns = [{e: in_own_process(e, folder) for e in ENGINES} for _ in range(options.repeat)]
        best = {}
        for engine in ENGINES:
            runs = [turn[engine] for turn in turns]
            run = best[engine] = min(runs, key=lambda run: run["seconds"])
            peak = max(run["mb"] for run in runs)
            print(f"  {engine:7}{run['seconds']:7.1f} s{run['cpu']:7.1f} s of CPU{peak:7,.0f} MB")
        ratio = best["pandas"]["seconds"] / best["duckdb"]["seconds"]
        print(f"  They agree to the cent. DuckDB is {ratio:.1f} times as fast.")
        if options.spark and millions == min(options.millions):
            before, run = saved(folder), in_own_process("spark", folder)
            if saved(folder) != before:
                sys.exit("Spark's files differ from DuckDB's.")
            print(f"  spark  {run['seconds']:7.1f} s on {SPARK_MASTER}, with the same bytes")
        return best["duckdb"]["seconds"]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--millions", type=float, nargs="+", default=[1.0], help="of payments")
    parser.add_argument("--repeat", type=int, default=3, help="runs, of which the best counts")
    parser.add_argument("--csv", action="store_true")
    parser.add_argument("--loss-runs", action="store_true")
    parser.add_argument("--spark", action="store_true", help="once, at the smallest size")
    parser.add_argument("--step", nargs="+", help=argparse.SUPPRESS)
    options = parser.parse_args()
    match options.step:
        case ["prepare", folder, millions, *flags]:
            print(json.dumps(prepare(Path(folder), float(millions), *(f == "True" for f in flags))))
        case [engine, folder]:
            print(json.dumps(measure(Path(folder), engine)))
        case _:
            sizes = sorted(options.millions)
            times = [compare(millions, options) for millions in sizes]
            if len(sizes) > 1:
                rows, time_taken = sizes[-1] / sizes[0], times[-1] / times[0]
                print(f"{rows:g} times the rows took {time_taken:.1f} times as long.")


if __name__ == "__main__":
    main()
