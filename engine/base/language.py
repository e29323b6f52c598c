"""Text for people, through gettext.

A message is a whole sentence, written out where it is used so that Babel can find it. What varies in it is a named
placeholder, which a translation may move. Messages are never joined from parts, compared, or read back.
"""

import gettext
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from importlib import resources

from contagraph.engine.base.wording import number

DOMAIN = "contagraph"
CATALOGUES = resources.files("contagraph.resources") / "locale"
ENGLISH = gettext.NullTranslations()

_catalogue: ContextVar[gettext.NullTranslations] = ContextVar("catalogue", default=ENGLISH)


def tr(message: str, /, **values: object) -> str:
    """A message in the present language. The values are put in as they are, so braces in a name stay text.

    >>> tr("“{name}” is ill.", name="{Ann}")
    '“{Ann}” is ill.'
    """
    return _catalogue.get().gettext(message).format(**values)


def tr_count(one: str, many: str, count: float, /, **values: object) -> str:
    """A message whose form follows a number, which is its placeholder {count}.

    >>> [tr_count("It takes {count} day.", "It takes {count} days.", days) for days in (1, 1.5, 1200)]
    ['It takes 1 day.', 'It takes 1.5 days.', 'It takes 1,200 days.']
    """
    whole = int(count) if count == int(count) else 2  # gettext's rules take whole numbers; fractions go as plurals
    return _catalogue.get().ngettext(one, many, whole).format(count=number(count), **values)


@contextmanager
def in_language(code: str) -> Iterator[None]:
    """What this thread says meanwhile is in that language, such as "es"; or in English, where it has no translation."""
    compiled = CATALOGUES / code / "LC_MESSAGES" / f"{DOMAIN}.mo"
    catalogue = ENGLISH
    if compiled.is_file():
        with compiled.open("rb") as file:
            catalogue = gettext.GNUTranslations(file)
    token = _catalogue.set(catalogue)
    try:
        yield
    finally:
        _catalogue.reset(token)
