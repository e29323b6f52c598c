"""An import as the dialog asks for it: the links, a roster, and the unit of their weights."""

from dataclasses import dataclass, field, replace
from itertools import takewhile
from pathlib import Path

from contagraph.engine.base.errors import InputError
from contagraph.engine.formats.networks.class_lists import ROSTER_WORDS
from contagraph.engine.formats.networks.import_details import ImportDetails
from contagraph.engine.formats.networks.network_reader import (
    parse_network,
    read_network,
    with_roster,
)
from contagraph.engine.formats.options import ReadOptions
from contagraph.engine.formats.text.vocabulary import words_of
from contagraph.engine.network.network import Network

SECONDS_IN = {"minutes": 60, "seconds": 1, "hours": 3600}
_ROSTER_NAMES = {*ROSTER_WORDS, "metadata", "labels", "class", "nodelist", "attributes"}
Source = Path | str  # a file, or pasted text


@dataclass(frozen=True)
class Request:
    """All that the import dialog has been told. Each change there makes a new one, for `fulfil`."""

    source: Source
    roster: Source | None = None
    options: ReadOptions = field(default_factory=ReadOptions)
    unit: str = "minutes"  # for weights that are seconds of contact
    days: int | None = None  # over which those are averaged; None for the days that have contacts
    suggest: bool = True  # try the roster that seems to go with the file

    @property
    def averaged(self) -> bool:
        """A step's contacts, and a contact on its own, keep their whole length."""
        return not (self.options.step_seconds or self.options.each_contact)

    @property
    def link_options(self) -> ReadOptions:
        """The options that bear on reading the links. While these stay the same, the file need not be read again."""
        if self.options.shape == "people":
            return self.options
        return self.options.edited({key: None for key in ReadOptions.fields() if key.startswith(("groups_", "scale"))})


@dataclass(frozen=True)
class Reading:
    """What came of a Request: a network, or an error and as much as was read before it."""

    request: Request  # with the roster that was used
    found: ImportDetails
    links: Network | None = None  # before the roster and the scale
    network: Network | None = None
    error: InputError | None = None
    rosters: tuple[Path, ...] = ()  # that could go with the file


def fulfil(request: Request, last: Reading | None = None) -> Reading:
    """A refusal is part of the reading. The `last` one saves reading the links again."""
    found = ImportDetails()
    links = None
    same_links = last and (last.request.source, last.request.link_options) == (request.source, request.link_options)
    if last and last.links and same_links and request.options.shape != "people":
        found = replace(last.found, roster=None, roster_roles=())
        links = last.links
    try:
        if links is None and isinstance(request.source, Path):
            links = read_network(request.source, request.link_options, found)
        elif links is None:
            links = parse_network(str(request.source), "Clipboard", request.link_options, found)
    except InputError as error:
        return Reading(request, found, error=error)
    if request.options.shape == "people":
        return Reading(request, found, links, links)
    sure, possible = rosters_beside(request.source, found) if isinstance(request.source, Path) else ([], [])
    reading = Reading(replace(request, suggest=False), found, links, rosters=(*sure, *possible))
    if request.suggest and request.roster is None:
        for roster in sure[:3]:  # the first that fits the network is taken
            suggested = replace(reading, request=replace(reading.request, roster=roster), found=replace(found))
            trial = _with_roster_and_scale(suggested, links)
            if trial.network is not None:
                return trial
    return _with_roster_and_scale(reading, links)


def _with_roster_and_scale(reading: Reading, network: Network) -> Reading:
    request, found = reading.request, reading.found
    scale = request.options.scale
    if found.in_seconds:
        days = (request.days or found.days or 1) if request.averaged else 1
        scale = 1 / (SECONDS_IN[request.unit] * days)
    try:
        if request.roster is not None:
            network = with_roster(network, request.roster, request.options, found)
    except InputError as error:
        return replace(reading, error=error)
    return replace(reading, network=replace(network, weight=network.weight * scale))


def rosters_beside(path: Path, found: ImportDetails) -> tuple[list[Path], list[Path]]:
    """Rosters beside a file: those that are named after it, and others. A workbook may hold its own."""
    own = words_of(path.name.split(".")[0])
    if _ROSTER_NAMES.intersection(word for sheet in found.sheets for word in words_of(sheet)) and len(found.sheets) > 1:
        return [path], []
    try:
        files = [other for other in path.parent.iterdir() if other != path and not other.name.startswith(".")]
    except OSError:
        return [], []
    sure = list[Path]()
    possible = list[Path]()
    for other in sorted(file for file in files if _ROSTER_NAMES.intersection(words_of(file.name))):
        words = words_of(other.name.split(".")[0])
        stem = list(takewhile(lambda word: word not in _ROSTER_NAMES, words))
        # school.csv goes with school_metadata.txt, but day1.csv not with day2_nodes.csv
        named_after = stem and stem == own[: len(stem)]
        (sure if named_after else possible).append(other)
    return sure, [*possible[:8], path] if len(found.sheets) > 1 else possible[:8]
