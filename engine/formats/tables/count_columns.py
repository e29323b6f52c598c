"""Which column of a table holds the cases, and whether they are running totals."""

import re
from collections.abc import Sequence

import numpy as np

from contagraph.engine.base.arrays import Floats
from contagraph.engine.formats.options import ALL, Ambiguous
from contagraph.engine.formats.tables.ages import are_ages, band_of, without_overlaps
from contagraph.engine.formats.tables.strata import ADDED_UP, PLACES, column_headed
from contagraph.engine.formats.text import vocabulary
from contagraph.engine.formats.text.numerals import is_number, to_number
from contagraph.engine.formats.text.texttable import TextTable
from contagraph.engine.formats.text.vocabulary import mentions, some_of

GAPS = (*vocabulary.MISSING, ".", "..", "...", ":", "x")  # what offices print for a missing count
AMOUNT_SCORE = 4  # the `case_score` of a heading such as “count”, which does not say of what
# Each matches one word of a heading, without accents. German joins its words, so some match only a part of one.
_CASES = re.compile(
    r"cas(es?|os?|i)?|.*f(a|ae)lle?n?|fallzahl.*|.*infe[ck]t.*|infiziert.*|.*confirm.*|.*positi[vf].*|pos|conf|contagi.*"
    r"|geval.*|reported|notifi.*|ili.*|ill|sick|erkrank.*|.*(病例|确诊|感染|陽性|확진).*|случа.*"
)
_AMOUNTS = re.compile(
    r"counts?|values?|n|number|num|nb|nombre|numero|anzahl.*|zahl|aa?ntal|freq.*|incidence|obs|total[e]?"
)
_NEW = re.compile(
    r"new|daily|weekly|neu.*|nouv.*|nuev[oa]s|nuov[ie]|nov[oa]s|nieuwe?|incident|increase|.*(新增|新規|신규).*"
)
_RUNNING = re.compile(r"cum.*|kum.*|acum.*|running|tot|total[ei]?|totales|.*gesamt|.*(累计|累計|누적).*")
_CURRENT = re.compile(r"active|current.*|prevalen.*|aktiv.*|activos|attual.*")
_OTHERS = re.compile(  # counts, but not of cases
    r"deaths?|dead|died|fatal.*|.*tod.*|.*storben.*|dece.*|fallec.*|muert.*|defunc.*|obito.*|mort.*|hosp.*|icu|admi.*|ricover.*"
    r"|test(s|ed|ing)?|specimens|tamponi|recover.*|.*genesen.*|guariti|vacc.*|impf.*|negativ.*|variazione|.*死亡.*"
)
_NO_COUNTS = re.compile(  # populations, rates, averages, coordinates and ids
    r"pop.*|.*bev(o|oe)lkerung.*|einwohner.*|poblacion|habitantes|rates?|per|pct|percent.*|proportion|share|ratio|taux|tasa"
    r"|.*inzidenz.*|smoothed|avg|average|mean|median|rolling|ma|lat|latitude|long?|longitude|id|code|index|row"
)


def _says(heading: str, pattern: re.Pattern[str]) -> bool:
    return any(pattern.fullmatch(word) for word in vocabulary.words_of(heading))


def says_new(heading: str) -> bool:
    return _says(heading, _NEW)


def case_score(heading: str, new_cases: bool = True) -> int:
    """How much a heading sounds like cases: above 0 if it does, and below if it sounds like something else.

    A word for cases gives 8, and one for any amount AMOUNT_SCORE. “New” adds 2 and “cumulative” takes 1 off, which
    orders headings of one kind and never lifts an amount above cases. “Active” wins unless `new_cases` are wanted.
    """
    if _says(heading, _NO_COUNTS) or "%" in heading or re.search(r"100[ ,.]?(000|k)", heading):
        return -8
    if _says(heading, _OTHERS):
        return -4
    if _says(heading, _CURRENT):
        return AMOUNT_SCORE if new_cases else 12
    score = 0
    if _says(heading, _CASES):
        score = 8
    elif _says(heading, _AMOUNTS):
        score = AMOUNT_SCORE
    if _says(heading, _NEW):
        return score + 2
    return score - 1 if score and _says(heading, _RUNNING) else score


def is_label(table: TextTable, column: int) -> bool:
    """Whether a column says what a row is about. Ages and the codes of places do, though they are numbers."""
    heading = table.heading(column)
    if not table.holds_numbers(column):
        return any(text.casefold() not in GAPS and not is_number(text) for text in table.cells[:200].coded([column])[0])
    place = {*PLACES, "no", "nr"}.issuperset(vocabulary.words_of(heading))  # “Cape Town” heads its cases
    about = place or mentions(
        heading, (*vocabulary.AGE, *vocabulary.SEX, "code", "cod", "codice", "codigo", "id", "fips")
    )
    return about and case_score(heading) <= 0 and not band_of(heading) and not _says(heading, _OTHERS)


def count_columns(table: TextTable, among: Sequence[int], stated: str | None, observed: str | None) -> list[int]:
    """The columns to read and add up: one, but for a column for each age.

    The heading counts most. The numbers can only rule a column out, or settle a tie.
    """
    # “all” adds up, unless it is a heading.
    if stated is not None and not (stated.casefold() == ALL and table.find(ALL) is None):
        return [column_headed(table, stated, among, "column")]
    headings = {table.heading(k): k for k in among}
    if observed and (own := table.find(observed, taken=set(range(table.width)) - set(among))) is not None:
        return [own]
    if len(among) == 1:
        return list(among)
    sample = table.only(slice(None, None, max(1, len(table) // 2000)))
    values = {k: _numbers(sample, k) for k in among}
    scores = {k: case_score(table.heading(k), observed is None) + _evidence(k, values) for k in among}
    for k in among:
        if not _says(table.heading(k), _CASES) and len(values[k]) > 2 and (np.diff(values[k]) == 1).all():
            scores[k] -= 10  # it numbers the rows
    best = [k for k, score in scores.items() if score == max(scores.values())]
    if stated is None and len(best) == 1:
        table.notes.append(f"Of the columns of {table.name}, “{table.heading(best[0])}” was read.")
        return best
    names = [table.heading(k) for k in best]
    if are_ages(names):
        best = [headings[name] for name in names if name in without_overlaps(names) or not band_of(name)]
    elif stated is None and observed and max(scores.values()) <= 0:
        table.notes.append(f"Of the columns of {table.name}, the first, “{names[0]}”, was read.")
        return best[:1]
    elif stated is None:
        message = f"{table.name} has several columns that may be the cases: {some_of(names, 8)}. Say which to read."
        raise Ambiguous(message, "column", {name: name for name in names} | {ADDED_UP: ALL}, named=True)
    table.notes.append(f"The columns {some_of([table.heading(k) for k in best])} were added up.")
    return best


def _numbers(table: TextTable, column: int) -> Floats:
    """For a guess, so that a word in a column that will not be read does no harm."""
    texts, codes = table.cells.coded([column])
    numbers = [to_number(text) for text in texts]
    return np.where(np.isnan(numbers), [to_number(text, ",") for text in texts], numbers)[codes[:, 0]]


def _evidence(column: int, values: dict[int, Floats]) -> float:
    """What a column's numbers add to the score of its heading. Only an empty or constant one loses more than a kind."""
    own = values[column]
    given = own[~np.isnan(own)]
    if len(given) == 0 or (len(given) > 2 and np.ptp(given) == 0):
        return -10  # a population, or nothing
    others = [other for k, other in values.items() if k != column and np.nanmax(np.nan_to_num(other)) > 0]
    if len(given) > 10 and np.abs(given).max() <= 1 and any(np.nanmax(other) > 1 for other in others):
        return -3  # a flag
    if len(given) > 2 and len(values) < 40:
        if any(
            np.array_equal(np.diff(own), other[1:]) or np.array_equal(-np.diff(own), other[:-1]) for other in others
        ):
            return -1.5  # the running total of another
        changing = [np.nan_to_num(other) for other in others if np.ptp(np.nan_to_num(other))]
        if len(changing) > 1 and np.array_equal(np.sum(changing, axis=0), own):
            return 1.5  # the sum of the others
    return -0.5 if (given % 1).any() else 0  # counts are whole


def are_running_totals(name: str, heading: str, values: Floats, ask: bool, notes: list[str]) -> bool:
    """Running totals seldom fall, and never far, however they are headed. “Total” may as well mean all ages.

    New cases rise too while an epidemic grows, and so a rise proves nothing until it has long levelled off.
    """
    values = values[~np.isnan(values)]
    highest = np.maximum.accumulate(values)
    rises = np.diff(highest)
    if len(values) < 2 or _says(heading, _NEW):
        return _says(heading, _RUNNING) and not _says(heading, _NEW)
    # Corrections make a real total dip now and then.
    seldom_falls = (np.diff(values) < 0).mean() <= 0.15
    stays_near_highest = (values < 0.9 * highest).mean() <= 0.1 and values[-1] >= 0.9 * highest[-1]
    steady = seldom_falls and stays_near_highest
    if _says(heading, _RUNNING):
        return bool(steady) or not mentions(heading, (*vocabulary.TOTALS, "tot", "totali", "totales"))
    if not steady or len(values) < 8 or not rises.any():
        return False
    # The rise over the last eighth of the rows, as a share of the steepest. The longer the series, the less it must
    # have levelled off: new cases do not rise for 90 periods on end.
    slowing = rises[-max(2, len(rises) // 8) :].mean() / rises.max()
    if len(values) >= 90 or (len(values) >= 20 and slowing < 0.25):
        notes.append(f"“{heading}” hardly ever falls, and was read as running totals.")
        return True
    if ask and (slowing < 0.5 or len(values) >= 30):
        message = f"In {name}, “{heading}” hardly ever falls. Say whether these are running totals, or new cases."
        raise Ambiguous(message, "cumulative", {"Running totals": True, "New cases": False}, named=True)
    return False
