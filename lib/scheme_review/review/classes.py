"""The basis of the class rates, `basis/classes.yml`, and the tables that it works on."""

from __future__ import annotations

from scheme_review.review.fields import BasisFile
from scheme_review.review.layout import Layout

CLASS_TABLES: dict[str, Layout] = {}


class ClassesBasis(BasisFile):
    pass
