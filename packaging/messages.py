"""Keep the catalogue of messages in step with the source.

    python packaging/messages.py      gathers the messages, updates each language's .po file, and compiles it

A language is a folder resources/locale/CODE/LC_MESSAGES with a contagraph.po, which is begun from contagraph.pot.
"""

from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

from contagraph.engine.base.language import DOMAIN

ROOT = Path(__file__).resolve().parents[1]
LOCALE = ROOT / "resources" / "locale"
SOURCE = ("app", "engine", "ui")
KEYWORDS = {"tr": None, "tr_count": (1, 2)}  # which arguments are messages
HEADER = b'msgid ""\nmsgstr "Content-Type: text/plain; charset=utf-8\\n"\n\n'  # Babel's own would bear a date


def gathered() -> Catalog:
    """It names files but not lines, so that it changes only when a message does."""
    catalogue = Catalog(project="Contagraph", domain=DOMAIN, fuzzy=False)
    for folder in SOURCE:
        for path, _, message, comments, _ in extract_from_dir(
            ROOT / folder, keywords=KEYWORDS, comment_tags=["Translators:"]
        ):
            place = Path(folder, path).as_posix()
            catalogue.add(message, locations=[(place, None)], auto_comments=comments, flags=["python-brace-format"])
    for message in catalogue:
        message.flags.discard("python-format")  # Babel takes "80% of" for one
    return catalogue


def update(locale: Path) -> None:
    template = gathered()
    locale.mkdir(exist_ok=True)
    with (locale / f"{DOMAIN}.pot").open("wb") as file:
        file.write(HEADER)
        write_po(file, template, width=120, omit_header=True, sort_by_file=True)
    for path in locale.glob(f"*/LC_MESSAGES/{DOMAIN}.po"):
        with path.open("rb") as file:
            catalogue = read_po(file, locale=path.parents[1].name)
        catalogue.update(template, update_creation_date=False)
        with path.open("wb") as file:
            write_po(file, catalogue, width=120, sort_by_file=True)
        with path.with_suffix(".mo").open("wb") as file:
            write_mo(file, catalogue)


if __name__ == "__main__":
    update(LOCALE)
