"""A built pack, opened for reading."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from scheme_review.loading.folder import Folder, open_folder, read_review
from scheme_review.pack.manifest import Manifest, read_figures, read_manifest
from scheme_review.review.review import Review


@dataclass(frozen=True)
class OpenedPack:
    path: Path
    manifest: Manifest
    figures: dict[str, float]
    inputs: Folder
    review: Review

    def tables(self) -> dict[str, pd.DataFrame]:
        """Every table and triangle as it was read, by its path without the ending.

        A triangle's rows are the periods in which its figures arose, so a new year is one row.
        """
        tables = dict(self.review.tables)
        for key, portfolio in self.review.portfolios.items():
            tables |= {f"data/{key}/{name}": table for name, table in portfolio.tables.items()}
            for name, triangle in portfolio.triangles.items():
                cells = triangle.cells
                if triangle.period == "quarter":
                    cells = cells.rename(index=self.review.description.quarter_label)
                rows = "quarter" if triangle.period == "quarter" else "financial year"
                tables[f"data/{key}/{name}"] = cells.rename_axis(index=rows).add_prefix(
                    "development "
                )
        return tables


def open_pack(path: Path) -> OpenedPack:
    manifest, figures = read_manifest(path), read_figures(path)
    inputs = open_folder(path / "inputs")
    return OpenedPack(path, manifest, figures, inputs, read_review(inputs))
