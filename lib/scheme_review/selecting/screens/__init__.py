"""What the page shows, as plain data with every figure already in words.

The page's script lays out a few kinds of part (`parts.py`), and sends back the actions that they
carry. It knows nothing of a basis.
"""

from __future__ import annotations

from scheme_review.review.review import Review
from scheme_review.selecting.screens.attention import attention_screen
from scheme_review.selecting.screens.blend import blend_screen
from scheme_review.selecting.screens.frame import menu
from scheme_review.selecting.screens.parts import Part
from scheme_review.selecting.screens.selections import set_screen
from scheme_review.selecting.screens.settings import economy_screen, settings_screen
from scheme_review.selecting.sets import OpenSet


def screen_of(review: Review, saved: Review, name: str, rows: str = "") -> Part:
    """The first screen stands in for one that the review does not have."""
    names = [link["screen"] for heading in menu(review) for link in heading["links"]]
    name = name if name in names else names[0]
    match name.split("/"):
        case ["set", portfolio, item]:
            screen = set_screen(OpenSet.named(review, portfolio, item), saved, rows)
        case ["blend", portfolio, item]:
            screen = blend_screen(review, review.portfolios[portfolio], item)
        case ["economy"]:
            screen = economy_screen(review)
        case ["settings"]:
            screen = settings_screen(review)
        case _:
            screen = attention_screen(review)
    return screen | {"name": name}
