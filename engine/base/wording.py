"""Numbers and lists as a person would say them."""

from collections.abc import Iterable
from decimal import Decimal

SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def percent(share: float) -> str:
    """A share in percent, with two digits or none after the point.

    >>> percent(0.823), percent(0.045), percent(0.0003)
    ('82%', '4.5%', '0.03%')
    """
    value = 100 * share
    if abs(value) >= 9.95 or abs(value) < 0.0005:
        return f"{value:.0f}%"
    return f"{digits(value, 2)}%"


def digits(value: float, count: int) -> str:
    """With so many significant digits, and never in a computer's "4e-05".

    >>> digits(4e-05, 3), digits(1234.5, 2), digits(-2.5e-12, 3), digits(3e20, 3)
    ('0.00004', '1200', '-2.5 × 10⁻¹²', '3 × 10²⁰')
    """
    short = f"{value:.{count}g}"
    mantissa, _, power = short.partition("e")
    if not power:
        return short
    if -8 < int(power) < 15:
        return f"{Decimal(short):f}"
    return f"{mantissa} × 10{str(int(power)).translate(SUPERSCRIPTS)}"


def number(value: float) -> str:
    """About three digits, with separators.

    >>> number(3746833.2), number(0.010612)
    ('3,746,833', '0.0106')
    """
    return f"{value:,.0f}" if 999.5 <= abs(value) < 1e15 else digits(value, 3)


def counted(count: int, one: str, many: str = "") -> str:
    """A count with its noun.

    >>> counted(1, "link"), counted(1200, "link"), counted(2, "person", "people")
    ('1 link', '1,200 links', '2 people')
    """
    if count == 1:
        return f"1 {one}"
    return f"{count:,} {many or one + 's'}"


def groups_and_singles(parts: int, groups: int, one: str, many: str) -> str:
    """The parts of a grouping, where whoever is in none of the named groups is a part alone.

    >>> groups_and_singles(13, 9, "node", "nodes"), groups_and_singles(3, 3, "person", "people")
    ('9 groups and 4 single nodes', '3 groups')
    """
    if not 0 < groups < parts:
        return counted(parts, "group")
    return f"{counted(groups, 'group')} and {counted(parts - groups, f'single {one}', f'single {many}')}"


def listed(items: Iterable[str], last: str = "and") -> str:
    """Several things in a sentence.

    >>> listed(["tests", "doses", "closures"])
    'tests, doses and closures'
    """
    *others, final = items
    return f"{', '.join(others)} {last} {final}" if others else final


def two_digits(mean: float) -> float:
    """The number that `rounded` shows."""
    return round(mean) if abs(mean) >= 9.95 else float(f"{mean:.2g}")


def rounded(mean: float) -> str:
    """A mean number of people or things: whole from 10 on, since tenths would be a false precision.

    >>> rounded(112.6), rounded(2.28), rounded(3.0), rounded(0.034)
    ('113', '2.3', '3', '0.034')
    """
    return f"{mean:,.0f}" if abs(mean) >= 9.95 else f"{two_digits(mean):.10f}".rstrip("0").rstrip(".")


def in_ten(share: float) -> str:
    """A chance as a frequency, which people judge better than a percentage.

    >>> in_ten(0.41), in_ten(0.03), in_ten(0.96)
    ('4 of 10', '3 of 100', '96 of 100')
    """
    return f"{10 * share:.0f} of 10" if 0.095 <= share <= 0.905 else f"{100 * share:.0f} of 100"


def points(error: float, whole: bool = False) -> str:
    """A difference of shares, in percentage points: finely enough that repainting a few people shows."""
    if whole and error >= 0.02:
        return f"{100 * error:.0f} points"
    return f"{100 * error:.1f} points" if error >= 0.01 else f"{percent(error).removesuffix('%')} points"


def continued(opening: str, sentence: str) -> str:
    """One of our own sentences, after some opening words.

    >>> continued("With these estimates", "By the equations, 40% catch it.")
    'With these estimates: by the equations, 40% catch it.'
    """
    is_word = sentence[1:2].islower()  # and not R₀
    return f"{opening}: {sentence[0].lower() + sentence[1:] if is_word else sentence}"
