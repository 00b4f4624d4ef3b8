"""Plan against actual, and the delay settings that explain a log. See docs/actuals.md."""

from hvcc_core.reviewing.api import Review, review
from hvcc_core.reviewing.fitting import FEWEST_TRIPS

__all__ = ["FEWEST_TRIPS", "Review", "review"]
