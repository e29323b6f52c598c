"""The manual's pages as text: their order, their sections, and a search through them."""

import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

from contagraph import manual

FOLDER = Path(manual.__file__).parent


class Section(NamedTuple):
    """The text under one heading of a page."""

    file: str
    heading: str
    text: str  # without its markup

    @property
    def address(self) -> str:
        return f"{self.file}#{anchor(self.heading)}"

    @property
    def title(self) -> str:
        page = sections(self.file)[0].heading
        return page if page == self.heading else f"{page} › {self.heading}"


def markdown(file: str) -> str:
    return (FOLDER / file).read_text("utf-8")


def contents() -> dict[str, dict[str, str]]:
    """For each part that the index lists, the titles of its pages by their files."""
    parts = (part.partition("\n") for part in markdown("index.md").split("\n## ")[1:])
    return {name: {file: title for title, file in re.findall(r"\[(.+?)\]\((.+?)\)", links)} for name, _, links in parts}


def anchor(heading: str) -> str:
    """As GitHub and the site make it."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


@cache
def sections(file: str) -> tuple[Section, ...]:
    pieces = re.split(r"^#+ (.+)$", markdown(file), flags=re.MULTILINE)
    return tuple(Section(file, heading, _plain(text)) for heading, text in zip(pieces[1::2], pieces[2::2], strict=True))


def search(query: str) -> list[Section]:
    """The sections that hold every word: first those that have them in their heading, or most often."""
    words = _folded(query).split()
    every = (section for pages in contents().values() for file in pages for section in sections(file))
    found = [each for each in every if all(word in _folded(f"{each.heading} {each.text}") for word in words)]

    def mentions(text: str) -> int:
        return sum(map(_folded(text).count, words))

    return sorted(found, key=lambda each: (-mentions(each.heading), -mentions(each.text)))


def _plain(text: str) -> str:
    text = re.sub(r"\]\(.+?\)|</?su[bp]>|!?\[|[*`]|-{3,}", "", text)
    return " ".join(text.replace("|", " ").split())


def _folded(text: str) -> str:
    """So that typing r0 finds R₀."""
    return text.lower().replace("₀", "0")
