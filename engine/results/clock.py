"""From a model's steps to days that a person would name."""

from typing import NamedTuple

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


class Clock(NamedTuple):
    """A study has no dates, so weekdays are read off the pattern of its open days."""

    steps_per_day: int = 1
    week: tuple[float, ...] = ()  # a factor for each day, repeated from day 0. A day with 0 is closed

    def day(self, time: float) -> int:
        return int(time // self.steps_per_day)

    def is_open(self, time: float) -> bool:
        return not self.week or self.week[self.day(time) % len(self.week)] > 0

    @property
    def first_weekday(self) -> int | None:
        """Which of WEEKDAYS day 0 is, where the week shows it: Monday is the one open day that follows a closed one."""
        mondays = [day for day, factor in enumerate(self.week) if factor and not self.week[day - 1]]
        return -mondays[0] % 7 if len(self.week) == 7 and len(mondays) == 1 else None

    def weekday(self, time: float) -> str | None:
        first = self.first_weekday
        return None if first is None else WEEKDAYS[(first + self.day(time)) % 7]

    def label(self, time: float) -> str:
        """A time in words.

        >>> Clock(4, (1, 1, 1, 0, 0, 1, 1)).label(9), Clock().label(9)
        ('Fri, day 2', 'day 9')
        """
        weekday = self.weekday(time)
        return f"day {self.day(time)}" if weekday is None else f"{weekday}, day {self.day(time)}"
