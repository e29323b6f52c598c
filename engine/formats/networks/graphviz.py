"""Graphviz's DOT language (graphviz.org/doc/info/lang.html). A cluster is a group.

pydot is not used: it is 70 times slower, and stalls on 14 nested braces. Nor is PyGraphviz: it splits the name 4A in
two, and its errors name no line.
"""

import re

from contagraph.engine.base import limits
from contagraph.engine.base.errors import InputError
from contagraph.engine.formats.errors import FileError
from contagraph.engine.formats.networks.attributed import AttributedGraph
from contagraph.engine.formats.networks.import_details import ImportDetails
from contagraph.engine.formats.networks.links import Links
from contagraph.engine.formats.options import ReadOptions

_TOKEN = re.compile(
    r"""//[^\n]*|/\*.*?(?:\*/|\Z)|^\#[^\n]*  # comments
    |("(?:[^"\\]|\\.)*+"|<(?:[^<>]|<[^<>]*>)*+>|--|->|-?[\w.]+|\S)""",
    re.X | re.S | re.M,
)
_DRAWING = {"shape", "style", "color", "fillcolor", "fontcolor", "fontname", "fontsize", "width", "height", "pos"}
Attributes = dict[str, str]


def read_graphviz(data: bytes, options: ReadOptions, found: ImportDetails) -> Links:
    found.kind = "Graphviz"
    parser = _DotParser(data.decode(errors="replace"))
    graph = AttributedGraph()
    for name, values in parser.nodes.items():
        place = dict(zip("xy", values["pos"].rstrip("!").split(","), strict=False)) if "pos" in values else {}
        # \N stands for the node's own name.
        kept = {key: value for key, value in values.items() if key not in _DRAWING and value != "\\N"}
        graph.add_node(name, kept | place)
    for source, target, one_way, values in parser.links:
        graph.add_link(source, target, one_way, {key: value for key, value in values.items() if key not in _DRAWING})
    return graph.links(options, found)


class _DotParser:
    """Parses a whole file as it is made, and leaves the result in `nodes` and `links`.

    It is recursive descent, with one token of look-ahead in `_next`. A statement is a chain of nodes or { blocks },
    joined by -- or ->, and then [ attributes ]. `defaults` holds what `node [...]`, `edge [...]` and `graph [...]` have
    set so far in a block; an inner block starts with a copy of the first two.
    """

    def __init__(self, text: str) -> None:
        self.nodes: dict[str, Attributes] = {}
        self.links: list[tuple[str, str, bool, Attributes]] = []
        self._text = text
        self._tokens = (match for match in _TOKEN.finditer(text) if match[1])
        self._next = ""
        self._place = 0
        while self._take() != "{":  # past “strict digraph name”
            pass
        self._block({"node": {}, "edge": {}}, 1)

    def _take(self) -> str:
        taken = self._next
        match = next(self._tokens, None)
        if match is None and not taken:
            raise InputError("The file ends before its graph does: a } is missing.")
        self._next, self._place = (match[1], match.start()) if match else ("", self._place)
        return taken

    def _skip(self, *tokens: str) -> bool:
        """Take the next token if it is one of these."""
        if self._next.lower() not in tokens:
            return False
        self._take()
        return True

    def _word(self) -> str:
        """Take a name or a value: plain, "in quotes", or <HTML> less its tags."""
        if len(self._next) == 1 and not self._next.isalnum() and self._next != "_":
            line = self._text.count("\n", 0, self._place) + 1
            raise FileError(f"expected a name, not “{self._next}”.", line=line)
        word = self._take()
        if word.startswith("<"):
            return re.sub("<[^<>]*>", "", word[1:-1]).strip()
        if word.startswith('"'):
            return word[1:-1].replace('\\"', '"').replace("\\\n", "").replace("\\n", " ")
        return word

    def _attributes(self) -> Attributes:
        values = {}
        while self._skip("["):
            while not self._skip("]"):
                key = self._word()
                values[key] = self._word() if self._skip("=") else "true"
                self._skip(",", ";")
        return values

    def _block(self, outer: dict[str, Attributes], depth: int, name: str = "") -> list[str]:
        """The statements up to the closing brace. Returns the nodes that they name."""
        limits.at_most(depth, limits.NESTING, "braces inside each other")
        defaults = {"node": dict(outer["node"]), "edge": dict(outer["edge"]), "graph": {}}
        members: list[str] = []
        while not self._skip("}"):
            if self._next.lower() in defaults:
                defaults[self._take().lower()].update(self._attributes())
            elif not self._skip(";", ","):
                members += self._statement(defaults, depth)
        if name.startswith("cluster"):  # an inner cluster has closed first, and keeps its members
            for member in members:
                self.nodes[member].setdefault("group", defaults["graph"].get("label") or name)
        return list(dict.fromkeys(members))

    def _statement(self, defaults: dict[str, Attributes], depth: int) -> list[str]:
        chain = [self._operand(defaults, depth)]
        arrows = []
        while self._next in ("--", "->"):
            arrows.append(self._take())
            chain.append(self._operand(defaults, depth))
        values = self._attributes()
        for arrow, sources, targets in zip(arrows, chain, chain[1:], strict=False):
            # Two blocks link every pair, so a short file can ask for very many. Each is a Python tuple here, hence a
            # tenth of the usual limit.
            limits.at_most(len(self.links) + len(sources) * len(targets), limits.LINKS // 10, "links")
            own = defaults["edge"] | values
            one_way = arrow == "->" and own.get("dir") not in ("both", "none")
            self.links += [(a, b, one_way, own) for a in sources for b in targets]
        if not arrows:
            for node in chain[0]:
                self.nodes[node].update(values)
        return [node for nodes in chain for node in nodes]

    def _operand(self, defaults: dict[str, Attributes], depth: int) -> list[str]:
        """The nodes on one side of an arrow: those of a block, or one name, or several with commas between."""
        name = self._word() if self._skip("subgraph") and self._next != "{" else ""
        if self._skip("{"):
            return self._block(defaults, depth + 1, name)
        names = [self._word()]
        if self._skip("="):  # an attribute of the graph
            defaults["graph"][names[0]] = self._word()
            return []
        while self._skip(":"):  # the port at which a link is drawn
            self._word()
        while self._skip(","):
            names.append(self._word())
        for each in names:
            self.nodes.setdefault(each, dict(defaults["node"]))
        return names
