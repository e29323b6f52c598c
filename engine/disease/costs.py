"""What measures cost. Each cost is counted in every random run, and a budget can limit it."""

from collections.abc import Callable
from typing import NamedTuple

from contagraph.engine.base.language import tr_count


class Cost(NamedTuple):
    key: str  # in a budget, a summary and the result files
    label: str
    help: str
    amount: Callable[[float], str]  # so much of it, in words
    usual_budget: float | None = None  # for each person. Without one, the window neither asks for it nor plots it


ABSENT_DAYS = Cost(
    "absent_days",
    "Days of absence",
    "Days at home on which the place is open, added up over everyone.",
    lambda days: tr_count("{count} day of absence", "{count} days of absence", days),
    usual_budget=1.0,
)
