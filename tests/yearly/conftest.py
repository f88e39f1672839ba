import pytest

from plain import figures_of
from scheme_review.yearly.roll_forward import roll_forward


@pytest.fixture
def roll(monkeypatch):
    """Roll forward, running only the named sections (in this process) for last year's results."""

    def rolled(source, folder, *sections):
        monkeypatch.setattr(
            "scheme_review.yearly.roll_forward.last_results",
            lambda review, pack: figures_of(review, *sections) if sections else {},
        )
        return "\n".join(roll_forward(source, folder))

    return rolled
