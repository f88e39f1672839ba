import json

import papermill
import pytest

from building.tiny import PAYMENTS, PAYMENTS_FILE, tiny_review, write, write_notebook
from scheme_review import InputError, Problem
from scheme_review.exhibits.exhibit import MEDIA_TYPE
from scheme_review.locations import NOTEBOOKS
from scheme_review.notebook import start
from scheme_review.review.sharing import remembered
from scheme_review.running.engine import execute
from scheme_review.running.failure import BuildError, NotebookError
from scheme_review.running.kernel import Kernel
from scheme_review.running.outputs import gather_figures, notebook_text, read_notebook


@pytest.fixture(scope="module")
def run_notebook(tmp_path_factory):
    """One kernel serves every test here."""
    pack = tmp_path_factory.mktemp("kernel")
    tiny_review(pack / "inputs")
    (pack / "notebooks").mkdir()
    kernel = Kernel()
    kernel.start()
    yield lambda source, **parameters: execute(
        source, source.stem, {"folder": "../inputs", **parameters}, kernel, pack / "notebooks"
    )
    kernel.close()


@pytest.fixture
def run_cells(run_notebook, tmp_path):
    return lambda *cells, **parameters: run_notebook(
        write_notebook(tmp_path / "trial.ipynb", *cells), **parameters
    )


def test_what_a_cell_prints_stays_with_that_cell(run_cells):
    cells = run_cells("print('one', end='')", "pass", "print('two')")["cells"][2:]
    assert [[output["text"] for output in cell["outputs"]] for cell in cells] == [
        ["one"],
        [],
        ["two\n"],
    ]


def test_a_cell_may_use_ipythons_own_syntax(run_cells):
    cell = run_cells("%env RATE=5\nimport os\nprint(os.environ['RATE'] * 2)")["cells"][-1]
    assert cell["outputs"][0]["text"].endswith("55\n")


def test_a_failure_names_the_notebook_cell_and_cause(run_cells):
    with pytest.raises(NotebookError) as raised:
        run_cells("claims = 0", "size = 1 / claims", "print('not reached')")
    assert str(raised.value) == (
        "Notebook trial failed at cell 4 (size = 1 / claims). ZeroDivisionError: division by zero"
    )
    assert "papermill-error-cell" in raised.value.text


@pytest.mark.parametrize("after", [(), ("print('not reached')",)])
def test_leaving_early_is_not_success(run_cells, after):
    with pytest.raises(NotebookError, match=r"cell 3 .*before its end"):
        run_cells("import sys; sys.exit(0)", *after)


def test_an_unknown_parameter_fails(run_cells):
    with pytest.raises(BuildError, match="does not set item"):
        run_cells("pass", item="weekly")


def test_bad_input_found_in_a_notebook_is_still_bad_input(run_cells):
    problem = Problem("data/a.csv", "row 2, column 3", "Too small: enter more.")
    with pytest.raises(InputError) as raised:
        run_cells(f"from scheme_review import InputError, Problem\nraise InputError({problem!r})")
    assert raised.value.problems == (problem,)


def test_one_notebook_cannot_see_the_names_of_another(run_cells):
    run_cells("secret = 1")
    with pytest.raises(NotebookError, match="NameError"):
        run_cells("secret")


def test_a_reused_kernel_gives_the_bytes_of_a_fresh_one(run_notebook, run_cells, tiny_pack):
    run_cells(
        "from scheme_review.notebook import start\n"
        "from scheme_review.valuation.valuation import value\n"
        "portfolio = start('liabilities', folder).portfolio\n"
        "value(portfolio).discounted.iloc[:, :] = 9e9\n"
        "portfolio.triangles['payments_total'].cells.iloc[0, 0] = 9e9\n"
        "portfolio.basis.groups.clear()"
    )
    reused = run_notebook(NOTEBOOKS / "liabilities.ipynb", portfolio_name="insurers")
    fresh = tiny_pack / "notebooks/liabilities-insurers.ipynb"
    assert notebook_text(reused).encode() == fresh.read_bytes()


def test_notebooks_share_a_result_unless_one_has_altered_its_review(review):
    calls = []

    @remembered
    def paid(portfolio):
        calls.append(portfolio)
        return portfolio, portfolio.triangles["payments_total"].cells.sum()

    first, second, altered = (start("liabilities", str(review)).portfolio for _ in range(3))
    paid(first)[1].iloc[0] = 0
    assert paid(second)[0] is second
    assert (paid(second)[1].sum(), len(calls)) == (880, 1)
    altered.triangles["payments_total"].cells.iloc[0, 0] += 20
    assert paid(altered)[1].sum() == 900


def test_a_notebook_sees_a_file_saved_since_its_last_run(review):
    assert start("liabilities", str(review)).portfolio.payments.cells.sum().sum() == 880
    write(review, PAYMENTS_FILE, PAYMENTS.replace("400", "500"))
    assert start("liabilities", str(review)).portfolio.payments.cells.sum().sum() == 980


def test_an_executed_notebook_runs_again_from_its_pack_with_stock_papermill(pack, tmp_path):
    path, again = pack / "notebooks/liabilities-insurers.ipynb", tmp_path / "again.ipynb"
    papermill.execute_notebook(path, again, cwd=path.parent, progress_bar=False)
    expected = json.loads((pack / "results.json").read_bytes())["figures"]
    assert gather_figures({"again": read_notebook(again)}) == expected


def giving(value):
    exhibit = {"figures": {"a.total": {"value": value}}}
    return {"cells": [{"metadata": {}, "outputs": [{"data": {MEDIA_TYPE: exhibit}}]}]}


def test_cells_that_share_a_key_must_agree_beyond_float_noise():
    assert gather_figures({"one": giving(0.3), "two": giving(0.1 + 0.2)}) == {"a.total": 0.3}
    with pytest.raises(BuildError, match=r"a\.total is 0\.3 in one, cell 1, but 0\.3001 in two"):
        gather_figures({"one": giving(0.3), "two": giving(0.3001)})
