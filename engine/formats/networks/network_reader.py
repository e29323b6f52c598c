"""Any network file: its format is told by its content."""

import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from contagraph.engine.base.errors import InputError
from contagraph.engine.formats.errors import naming
from contagraph.engine.formats.networks.adjacency import is_matrix, read_adjacency
from contagraph.engine.formats.networks.class_lists import PASTED, read_class_list
from contagraph.engine.formats.networks.edgelist import read_edge_list, with_tabs_for_spaces
from contagraph.engine.formats.networks.import_details import ImportDetails
from contagraph.engine.formats.networks.links import Links
from contagraph.engine.formats.networks.roster import apply_roster
from contagraph.engine.formats.networks.roster_roles import ROSTER_HEADINGS, looks_like_roster
from contagraph.engine.formats.options import Ambiguous, ReadOptions
from contagraph.engine.formats.text.table_reader import read_as_text, table_of
from contagraph.engine.formats.text.texttable import TextTable
from contagraph.engine.network.network import Network

Reader = Callable[[bytes, ReadOptions, ImportDetails], Links]

# How each format begins, past any comments. The groups are atomic because (...)*+ matches wrongly before Python 3.11.5,
# as in Debian 12.
_XML = rb"\s*<[?!a-zA-Z][^,;\t]*?[\s>]\s*[<a-zA-Z]"
_MATRIX_MARKET = rb"(?i)\s*%%?MatrixMarket"
_PAJEK = rb"(?i)(?>(?:\s*+%[^\r\n]*+)*)\s*\*(?:network|vertices)\b"
_GML = rb'(?>(?:\s*+(?:#[^\r\n]*+|(?!graph\b)[A-Za-z]\w*+\s++(?:"[^"]*"|[\d.]++)))*)\s*graph\s*\['
_GRAPHVIZ = (
    rb"(?is)(?>(?:\s*+(?://[^\n]*+|#[^\n]*+|/\*.*?\*/))*)\s*"
    rb'(?:strict\s+)?(?:di)?graph\b\s*(?:"[^"]*"|[^\s{,;]+)?\s*\{(?![\'}])'
)
_UCINET = rb"(?is)\s*dl[\s,]+(?=.*\bn[rc]?\b[\s=]*\d)(?:n[rcm]?|format|title|labels)\b"
# No study begins with one of these keys.
_NODE_LINK = rb'\s*\{\s*"(?:directed|multigraph|graph|nodes|links|edges|elements|data|format_version|options)"\s*:'
# Any other JSON, also with the slips of one typed by hand: single or curly quotes, bare keys, a comment.
_STUDY = re.compile(rb"""\s*\{\s*(?:["'}/]|\xe2|\w+\s*:|$)""")
# NetworkX's write_edgelist ends each row with a dictionary, as in “a b {'weight': 2}”. Only the weight is kept.
_NETWORKX_ROW = re.compile(rb"[^\n{]+ \{(?:'|\}\r?$)", re.M)
_NETWORKX_DATA = re.compile(rb" \{(?:[^\n]*?'weight': (?:np\.\w+\()?([^,})\n]+))?[^\n]*\}(?=\r?$)", re.M)
_LARGEST_ROSTER = 5_000_000  # bytes
_LINK_SHEETS = ("edges", "edge", "links", "contacts", "network", "matrix", "flows")


def read_network(path: Path, options: ReadOptions | None = None, found: ImportDetails | None = None) -> Network:
    """The network in a file, with the `scale`, direction and roster that the options state."""
    options = options or ReadOptions()
    found = found or ImportDetails()
    if options.shape == "people":
        return read_roster(path, options, found)
    with naming(path.name):
        data, found.sheets = read_as_text(path, options, _LINK_SHEETS, found.notes)
    return _network(data, path.name, options, found)


def parse_network(
    text: str, name: str, options: ReadOptions | None = None, found: ImportDetails | None = None
) -> Network:
    """The network in pasted text. `name` stands for it in messages."""
    if options and options.shape == "people":
        return read_roster(text, options, found)
    data = text.replace("\ufeff", "").encode(errors="replace")
    return _network(data, name, options or ReadOptions(), found or ImportDetails())


class RosterNotLinks(Ambiguous):
    """A list of people was opened as a network."""

    def __init__(self) -> None:
        super().__init__(
            "This looks like a list of people and their groups, with no links between them. Give it as the roster of "
            'a file of contacts, or state its shape: "people" reads it by itself, and "list" as links all the same.',
            "shape",
            {"A list of people": "people", "A list of links": "list"},
        )


def read_roster(source: Path | str, options: ReadOptions | None = None, found: ImportDetails | None = None) -> Network:
    """The people of a class list, which is a file or pasted text, with their groups and attributes and no links."""
    found = found or ImportDetails()
    found.kind = "List of people"
    return with_roster(Network.build(), source, options or ReadOptions(), found)


def is_roster(source: Path | str) -> bool:
    """Whether a file, or pasted text, lists people and not links. What cannot be read is no roster."""
    try:
        if isinstance(source, str):
            parse_network(source, PASTED)
        elif source.stat().st_size < _LARGEST_ROSTER:
            read_network(source)
    except (InputError, OSError) as error:
        return isinstance(error, RosterNotLinks)
    return False


def with_roster(
    network: Network, source: Path | str, options: ReadOptions, found: ImportDetails | None = None
) -> Network:
    """The network with the groups of a roster, which is a file or pasted text."""
    try:
        with naming(source.name if isinstance(source, Path) else PASTED):
            table = read_class_list(source, options, alone=not len(network))
            return apply_roster(network, table, options, found or ImportDetails())
    except InputError as error:
        if f"groups_{error.key}" in ReadOptions.fields():  # the answer is about the roster, and not about the links
            error.key = f"groups_{error.key}"
        raise


def is_study(path: Path) -> bool:
    """Whether a file begins as a study does. Only its start is read."""
    try:
        with path.open("rb") as file:
            start = file.read(512)
    except OSError:
        return path.suffix.lower() in (".contagraph", ".json")
    start = start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")  # enough to read ASCII in UTF-16 too
    return bool(_STUDY.match(start)) and not re.match(_NODE_LINK, start)


def _network(data: bytes, name: str, options: ReadOptions, found: ImportDetails) -> Network:
    with naming(name):
        links = _links(data, name, options, found)
        if not links.names:
            raise InputError("The network is empty: it has no nodes.")
        if options.step_seconds and "time" not in found.roles:
            raise InputError("Only a list with a column of times can be cut into steps.", "step_seconds")
        network = links.network(options, found.notes)
    return with_roster(network, Path(options.groups_file), options, found) if options.groups_file else network


def _graph_reader(start: bytes) -> Reader | None:
    """The reader of the format that begins so, which is imported only then. None for a table."""
    if re.match(_XML, start):
        from contagraph.engine.formats.networks.markup import read_markup

        return read_markup
    if re.match(_MATRIX_MARKET, start):
        from contagraph.engine.formats.networks.matrixmarket import read_matrix_market

        return read_matrix_market
    if re.match(_PAJEK, start):
        from contagraph.engine.formats.networks.pajek import read_pajek

        return read_pajek
    if re.match(_GML, start):
        from contagraph.engine.formats.networks.gml import read_gml

        return read_gml
    if re.match(_GRAPHVIZ, start):
        from contagraph.engine.formats.networks.graphviz import read_graphviz

        return read_graphviz
    if re.match(_UCINET, start):
        from contagraph.engine.formats.networks.ucinet import read_ucinet

        return read_ucinet
    if re.match(_NODE_LINK, start):
        from contagraph.engine.formats.networks.node_link import read_node_link

        return read_node_link
    return None


def _links(data: bytes, name: str, options: ReadOptions, found: ImportDetails) -> Links:
    """From a graph file by its own reader; or from a table, which is a matrix, a roster or else a list of links."""
    start = data[: 1 << 16]
    if reader := _graph_reader(start):
        return reader(data, options, found)
    if _STUDY.match(start):
        raise InputError("This is JSON, perhaps a study, and not a network file. Open or run it as a study.")
    if _NETWORKX_ROW.match(start):
        data = b"\n".join([_NETWORKX_DATA.sub(rb" \1", line) for line in data.split(b"\n")])
    found.table = table = table_of(data, name, options, found.notes, sheets=found.sheets)
    if options.separator is None and (mended := with_tabs_for_spaces(table)):
        found.table = table = table_of(mended, name, options.edited({"separator": "\t"}), found.notes)
    if options.shape == "matrix" or (options.shape is None and options.columns is None and is_matrix(table)):
        return read_adjacency(table, found)
    if options.shape is None and options.columns is None and _lists_people(table, data, options):
        raise RosterNotLinks
    return read_edge_list(table, options, found)


def _lists_people(table: TextTable, data: bytes, options: ReadOptions) -> bool:
    """A roster's own words, such as “Surname”, may show a header that was not seen."""
    if len(data) < _LARGEST_ROSTER and not table.header:
        with suppress(InputError):
            table = table_of(data, table.name, options, [], ROSTER_HEADINGS, table.sheets)
    return looks_like_roster(table)
