"""R₀ of a timetable, and the λ that gives a stated one.

It is the number of people that one first case, chosen evenly among everyone, would infect if nobody else passed it on:

    R₀ = (1 / N) Σ_Y N_Y Σ_X (N_X − δ_XY) (1 − E[exp(−λ s_X T_XY W_Y)])

T is the minutes together on an average day, and W_Y a case's infectiousness summed over the days of its infection.
"""

import numpy as np
from scipy.optimize import brentq

from contagraph.engine.base.errors import InputError
from contagraph.engine.base.offer import Offer
from contagraph.engine.base.wording import number
from contagraph.engine.disease.steps import Course
from contagraph.engine.models.timetable.school import SchoolWeek
from contagraph.engine.models.timetable.settings import Timetable

LOG_RATES = np.log([1e-30, 1e5])  # between which λ is looked for


class TimetableR0:
    """R₀ as a function of λ (`at`), and its inverse (`rate_for`). It rises with λ, up to all whom a case meets."""

    def __init__(self, model: Timetable, school: SchoolWeek) -> None:
        disease = model.disease_used()
        self.course = Course.of(disease)
        self.variants = np.array(disease.variants_of(school.groups))
        self.minutes = self.course.susceptible[self.variants, :1] * school.daily_minutes  # s_X T_XY
        self.pairs = (school.sizes[:, None] - np.eye(len(school.sizes))) * school.sizes / school.sizes.sum()

    def at(self, rate: float) -> float:
        total = 0.0
        for variant in np.unique(self.variants).tolist():
            met = (self.minutes > 0) & (self.variants == variant)
            total += self.pairs[met] @ (1 - self.course.escape(variant, rate * self.minutes[met]))
        return float(total)

    def rate_for(self, r0: float) -> float:
        least, most = (self.at(rate) for rate in np.exp(LOG_RATES))
        if r0 >= most and r0:
            lower = float(f"{0.9 * most:.2g}")
            raise InputError(
                f"With this timetable one case can infect at most {number(most)} people, so R₀ cannot be {r0:g}.",
                "model.R0",
                Offer(f"Set R₀ to {lower:g}", {"R0": lower}),
            )
        if r0 <= least or not r0:
            return 0.0
        return float(np.exp(brentq(lambda log: self.at(np.exp(log)) - r0, *LOG_RATES, xtol=1e-13)))
