"""The two ways in which a run ends early."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice

from contagraph.engine.base.offer import Offer

_LETTERS = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau phi chi psi omega"
GREEK_LETTERS = _LETTERS.split()


class InputError(ValueError):
    """A file or a value that cannot be used. The message names the cause, in plain words.

    `key` is the place in the study, such as "model.gamma": the window shows the message there.
    `fix` is an edit that would mend it: the window shows it as a button.
    """

    def __init__(self, message: str, key: str = "", fix: Offer | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.key = key
        self.fix = fix

    def __str__(self) -> str:
        return f"{self.key}: {self.message}" if self.key else self.message


class Cancelled(Exception):
    """The run was cancelled."""


@contextmanager
def located_in(place: str) -> Iterator[None]:
    """Put a place in the study before the key of any refusal. Its fix is dropped, since that knows no such place."""
    try:
        yield
    except InputError as error:
        raise InputError(error.message, f"{place}.{error.key}".rstrip(".")) from None


def suggest(word: str, known: Iterable[str]) -> str:
    """' Did you mean “x”?' for the nearest known word, or nothing where none is near."""
    spelled = {name.casefold(): name for name in islice(known, 20_000)}
    if word in GREEK_LETTERS and word not in spelled:  # sigma is no slip of the pen for gamma
        return ""
    near = difflib.get_close_matches(word[:100].casefold(), spelled, n=1)
    return f" Did you mean “{spelled[near[0]]}”?" if near else ""
