"""What can be done on the page. An action says what is meant, and works out its changes from the
review as it then stands. So any one can be undone, and the rest done again on a changed file."""

from __future__ import annotations

from functools import cache
from typing import Annotated, Any

from pydantic import Field, TypeAdapter, ValidationError

from scheme_review.selecting.actions.action import Action
from scheme_review.selecting.actions.blend import AddModel, Ultimates, Weights
from scheme_review.selecting.actions.selections import Adopt, LastYear, LeaveOut, Tail, Values
from scheme_review.selecting.actions.settings import Rates, Set
from scheme_review.selecting.typed import refusal

AnyAction = (
    Adopt | Values | LastYear | LeaveOut | Tail | Weights | Ultimates | AddModel | Rates | Set
)


def read_action(given: Any) -> Action:
    try:
        return _reader().validate_python(given)
    except ValidationError:
        raise refusal("The page asked for something unknown. Load it again.") from None


@cache
def _reader() -> TypeAdapter[Action]:
    return TypeAdapter(Annotated[AnyAction, Field(discriminator="kind")])
