"""What a run of the timetable model means, and what to beware of, in plain words."""

from collections.abc import Iterator

from contagraph.engine.base.offer import Offer
from contagraph.engine.base.wording import counted, percent
from contagraph.engine.disease.steps import Course
from contagraph.engine.models.timetable.lessons import row_of
from contagraph.engine.models.timetable.outbreaks import SeededOutbreaks
from contagraph.engine.models.timetable.school import SchoolWeek
from contagraph.engine.models.timetable.settings import Timetable
from contagraph.engine.results.result import Note


def words(school: SchoolWeek, found: SeededOutbreaks, model: Timetable) -> tuple[str, str]:
    risk = found.attack.mean(axis=0)
    dangerosity = found.attack.mean(axis=1)
    return (
        f"By a formula, an approximation that leaves out chance, {percent(found.attack_rate(school.sizes))} of people "
        f"are infected within {counted(model.steps, 'school day')} of a first case.",
        f"{school.groups[risk.argmax()]} runs the highest risk ({percent(risk.max())}), and a first case in "
        f"{school.groups[dangerosity.argmax()]} spreads furthest ({percent(dangerosity.max())}).",
    )


def plan_words(moved: int, rows: int, before: float, after: float) -> str:
    if not moved:
        return "No swap of rooms and no staggered break was found that lowers the risk."
    return (
        f"A safer timetable changes {moved:,} of {rows:,} rows, and lowers the share infected "
        f"from {percent(before)} to {percent(after)}."
    )


def warnings(school: SchoolWeek, model: Timetable) -> Iterator[Note]:
    if model.disease:
        yield from map(Note, Course.of(model.disease).lengthened())
    if late := school.late():
        yield Note(
            f"{row_of(model.lessons, min(late))}: the break is too short for the walk, so the group arrives late."
            + (f" That happens in {len(late):,} rows." if len(late) > 1 else "")
        )
    busy = {lesson.group for lesson in model.lessons}
    if idle := [group for group in school.groups if group not in busy]:
        yield Note(
            f"Without lessons, and so without contacts: {', '.join(idle[:5])}{' and others' if len(idle) > 5 else ''}.",
            Offer("Remove them", {"sizes": {group: size for group, size in model.sizes.items() if group in busy}}),
        )
