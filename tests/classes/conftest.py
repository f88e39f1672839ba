"""A small scheme with no triangles, whose class files each test chooses."""

from itertools import count
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

PUBLIC = Path(__file__).parents[3] / "shared" / "public"

FILES = {
    "review.yml": (
        "format: 1\nscheme: Made up\nvaluation_date: 2024-06-30\n"
        "portfolios: {insurers: {name: Insurers}}\n"
    ),
    "data/insurers/accident_year_summary.csv": (
        "accident_year,claims,average_size,paid,reported_cost,incurred_cost\n2024,10,5,20,40,50\n"
    ),
    "data/classes.csv": "code,name,division\n0111,Nurseries,A\n0112,Turf,A\n0211,Mines,B\n",
    "data/class_experience.csv": (
        "code,year,wages,cost,claims\n"
        "0111,2023,1000,200,4\n0111,2024,1000,20,2\n"
        "0112,2023,4000,80,6\n0112,2024,4000,400,8\n"
        "0211,2023,16000,160,11\n0211,2024,16000,160,11\n"
    ),
}


@pytest.fixture
def scheme(tmp_path):
    """Write a review folder. Tables are text or data frames, and None leaves one out."""
    numbers = count()

    def write(basis, average="2%", prior=None, **tables):
        folder = tmp_path / f"review{next(numbers)}"
        given = (
            f"\naverage_rate: {{value: {average}, reason: Set by the board.}}" if average else ""
        )
        files = FILES | {"basis/classes.yml": basis + given, "prior/results.csv": prior}
        for name, text in (files | {f"data/{n}.csv": t for n, t in tables.items()}).items():
            if text is not None:
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                text = text if isinstance(text, str) else text.to_csv(index=False)
                (folder / name).write_bytes(text.encode())
        return folder

    return write


@pytest.fixture
def public():
    if not PUBLIC.is_dir():
        pytest.skip("The public data is not beside this checkout.")
    return lambda name: pd.read_csv(PUBLIC / f"{name}.csv")


@pytest.fixture
def simulated():
    """Five years of 120 classes in 6 divisions: the tables, and each class's true cost rate."""
    random = np.random.default_rng(7)
    codes = [f"{division:02}{number:02}" for division in range(6) for number in range(20)]
    frequency = 3e-7 * np.repeat(random.lognormal(0, 0.6, 6), 20) * random.lognormal(0, 0.3, 120)
    size, wages = 40_000 * random.lognormal(0, 0.15, 120), random.lognormal(16.5, 1.2, 120).round()
    years = []
    for year in range(2020, 2025):
        claims = random.poisson(frequency * wages)
        cost, premium = random.gamma(claims / 2, 2 * size), 1.3 * frequency * size * wages
        columns = {
            "wages": wages,
            "cost": cost.round(),
            "claims": claims,
            "premium": premium.round(),
        }
        years.append(pd.DataFrame({"code": codes, "year": year, **columns}))
    classes = pd.DataFrame({"code": codes, "division": np.repeat(list("ABCDEF"), 20)})
    tables = {"classes": classes, "class_experience": pd.concat(years)}
    return tables, pd.Series(frequency * size, codes)
