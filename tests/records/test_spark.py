"""Real Spark, on loopback, writes the same bytes as DuckDB."""

import os
import shutil
from pathlib import Path
from random import Random

import pytest

from records.exports import STRUCTURES, loss_runs_in_one_file, read_scheme, write
from records.small_scheme import (
    ALL_FILES,
    END,
    PAYMENTS,
    WRITTEN_AMOUNTS,
    saved,
    started,
    write_records,
)
from scheme_review.records.aggregate import aggregate
from scheme_review.records.engines.duck import open_duck
from scheme_review.records.engines.spark import LOCAL_SETTINGS, MASTER_VARIABLE, open_spark
from scheme_review.records.settings import RecordSettings
from scheme_review.records.simulate import simulate
from scheme_review.records.sources.files import open_extract
from scheme_review.records.sources.forms import Opener
from scheme_review.records.sources.reading import load
from scheme_review.review.problems import InputError

pytest.importorskip("pyspark")

QUICK_ON_SMALL_DATA = (
    "--driver-java-options '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC' "
    "--conf spark.sql.codegen.wholeStage=false --conf spark.sql.adaptive.enabled=false "
    "--conf spark.sql.codegen.factoryMode=NO_CODEGEN "
    "--conf spark.sql.constraintPropagation.enabled=false "
    "--conf spark.sql.subexpressionElimination.enabled=false "
    "--conf spark.sql.ui.explainMode=simple --conf spark.sql.maxPlanStringLength=1000 "
    "pyspark-shell"
)


@pytest.fixture(scope="module", autouse=True)
def spark(tmp_path_factory):
    """One session for all the tests, as starting it is most of the cost."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(MASTER_VARIABLE, "local[2]")
        patch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
        patch.setenv("PYSPARK_SUBMIT_ARGS", QUICK_ON_SMALL_DATA)
        patch.setitem(LOCAL_SETTINGS, "spark.sql.shuffle.partitions", "2")
        with open_spark(tmp_path_factory.mktemp("spark")) as engine:
            yield engine


def on(engine, folder):
    shutil.rmtree(folder / "data", ignore_errors=True)
    lines = aggregate(folder, engine)
    return saved(folder), (folder / "records/odd_records.csv").read_bytes(), lines


def test_it_listens_on_loopback_only(spark):
    settings = spark.session.sparkContext.getConf()
    assert settings.get("spark.driver.bindAddress") == "127.0.0.1"
    assert spark.session.sparkContext.uiWebUrl is None


def test_the_made_up_scheme_in_parquet(tmp_path):
    simulate(tmp_path, claims=1000, parquet=True)
    started(tmp_path, END.replace(day=15))
    assert on("spark", tmp_path) == on("duckdb", tmp_path)


def test_awkward_records_in_csv(tmp_path):
    extra = (
        '\n CLM-B ,2023-03-01 09:00,"it\'s ""odd""\\","($1,000.50)"\nCLM-B,2023-3-1,Médical,1e2\n'
    )
    extra += "".join(f'CLM-B,2023-03-02T00:00Z,Medical,"{text}"\n' for text in WRITTEN_AMOUNTS["."])
    extra += 'CLM-B,2023-03-02T23:00+10:00,Medical,"1\xa0234.5"\nCLM-B,1900-01-01,Medical,3\n'
    extra += "".join(
        f'CLM-B,"{day}",Medical,2 CR\n'
        for day in ("03MAR23:10:00:00", "Mar  4, 2023 1:45PM", "2023-06-30T15:00Z")
    )
    files = ALL_FILES | {"payments": PAYMENTS + extra}
    files["case_estimates"] = files["case_estimates"].replace(",", ";").replace("-07-", "-7-")
    folder = started(tmp_path / "it's [a] {b}", settings="time_zone: Australia/Sydney\n", **files)
    assert on("spark", folder) == on("duckdb", folder)


def test_parquet_from_spark_and_pandas_in_partitions(spark, tmp_path):
    cases = Path(__file__).parent / "cases"
    shutil.copytree(cases / "spark-int96/claims", tmp_path / "records/claims/insurer=O%27Neil")
    shutil.copy(cases / "spark-nanoseconds/payments.parquet", tmp_path / "records")
    extract = open_extract(Opener(tmp_path, tmp_path, END), RecordSettings(time_zone="+08:00"))
    for file, columns in (
        ("claims", "insurer, accident_date"),
        ("payments", "payment_date, amount"),
    ):
        with open_duck(tmp_path) as duck:
            for engine in (spark, duck):
                load(engine, extract, file)
            query = f"SELECT given_id, {columns}, unreadable FROM {file}_saved"
            assert spark.fetch(query).equals(duck.fetch(query))


@pytest.mark.parametrize(
    "structure", STRUCTURES if "RECORDS_SEEDS" in os.environ else [loss_runs_in_one_file]
)
def test_other_structures(tmp_path, structure):
    simulate(tmp_path / "scheme", claims=60, valuation_date=END)
    write(tmp_path / "records", structure(read_scheme(tmp_path / "scheme")), Random(1))
    started(tmp_path)
    assert on("spark", tmp_path) == on("duckdb", tmp_path)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("CLM-A,2023-02-30,Medical,1", "is not a date"),
        ("CLM-A,2023-06-30T14:00Z,Medical,1", "time zone"),
        ("CLM-A,2023-02-01,Medical,1,2", "Expected"),
    ],
)
def test_a_bad_row_is_named(copy, row, message):
    write_records(copy, payments=f"{PAYMENTS}{row}\n")
    with pytest.raises(InputError, match=f"row 16.*{message}"):
        aggregate(copy, "spark")
