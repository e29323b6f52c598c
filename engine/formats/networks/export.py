"""A network for other programs, with its groups, positions and results as attributes of the nodes."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

from contagraph.engine.base.arrays import Floats
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.output import replacing, write_csv
from contagraph.engine.network.network import ALWAYS, UNGROUPED, Attribute, Network

Columns = dict[str, Sequence[Attribute]]
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'
_BATCH = 50_000


def write_network(network: Network, path: Path, results: Mapping[str, Floats] | None = None) -> list[Path]:
    """Write in the format of the suffix, and return the files: CSV takes two, the links and NAME-nodes.csv."""
    if (write := WRITERS.get(path.suffix.lower())) is None:
        raise InputError(f"{path.name}: the name must end in one of {', '.join(WRITERS)}.")
    return write(network, _node_columns(network, results or {}), path)


def nodes_file(links: Path) -> Path:
    return links.with_name(f"{links.stem}-nodes{links.suffix}")


def _node_columns(network: Network, results: Mapping[str, Floats]) -> Columns:
    """Each attribute's value for each node. One that has the name of another gets a _ after it."""
    columns: Columns = {
        "label": network.names,
        "group": [None if k == UNGROUPED else network.group_names[k] for k in network.group.tolist()],
        "x": _known(network.positions[:, 0]),
        "y": _known(network.positions[:, 1]),
    }
    for name, values in (*((name, _known(values)) for name, values in results.items()), *network.attributes.items()):
        while name in columns or name.casefold() in ("id", "label"):
            name += "_"
        columns[name] = values
    return {name: values for name, values in columns.items() if name == "group" or any(v is not None for v in values)}


def _known(values: Floats) -> list[Attribute]:
    return [float(value) if math.isfinite(value) else None for value in values.tolist()]


def _links(network: Network) -> Iterator[tuple[str, str, float, int | None]]:
    arrays = (network.source, network.target, network.weight, network.step)
    for k in range(0, len(network.source), _BATCH):
        for a, b, weight, step in zip(*(array[k : k + _BATCH].tolist() for array in arrays), strict=True):
            yield network.names[a], network.names[b], weight, None if step == ALWAYS else step


def _edge_type(network: Network) -> str:
    return "directed" if network.directed else "undirected"


def _csv(network: Network, columns: Columns, path: Path) -> list[Path]:
    """The two tables that Gephi imports."""
    width = 5 if network.stepped else 4
    links = ((a, b, weight, _edge_type(network).capitalize(), step)[:width] for a, b, weight, step in _links(network))
    write_csv(path, chain([("Source", "Target", "Weight", "Type", "Step")[:width]], links))
    write_csv(nodes_file(path), [("Id", *columns), *zip(network.names, *columns.values(), strict=True)])
    return [path, nodes_file(path)]


def _kind(values: Sequence[Attribute]) -> str:
    """An attribute's type: a number only if all its values are."""
    return "double" if {isinstance(value, str) for value in values if value is not None} == {False} else "string"


def _graphml(network: Network, columns: Columns) -> Iterator[str]:
    # Gephi knows labels, positions and weights by these ids.
    ids = [name if name in ("label", "x", "y") else f"v{k}" for k, name in enumerate(columns)]
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    for key, (name, values) in zip(ids, columns.items(), strict=True):
        yield f'<key id="{key}" for="node" attr.name={quoteattr(name)} attr.type="{_kind(values)}"/>'
    yield '<key id="weight" for="edge" attr.name="weight" attr.type="double"/>'
    if network.stepped:
        yield '<key id="step" for="edge" attr.name="step" attr.type="int"/>'
    if network.period:
        yield '<key id="period" for="graph" attr.name="period" attr.type="int"/>'
    yield f'<graph edgedefault="{_edge_type(network)}">'
    if network.period:
        yield f'<data key="period">{network.period}</data>'
    for name, *row in zip(network.names, *columns.values(), strict=True):
        data = (f'<data key="{key}">{escape(str(v))}</data>' for key, v in zip(ids, row, strict=True) if v is not None)
        yield f"<node id={quoteattr(name)}>{''.join(data)}</node>"
    for a, b, weight, step in _links(network):
        when = "" if step is None else f'<data key="step">{step}</data>'
        yield f'<edge source={quoteattr(a)} target={quoteattr(b)}><data key="weight">{weight}</data>{when}</edge>'
    yield "</graph>\n</graphml>"


def _gexf(network: Network, columns: Columns) -> Iterator[str]:
    own = {name: values for name, values in columns.items() if name not in ("label", "x", "y")}
    yield '<gexf xmlns="http://www.gexf.net/1.2draft" xmlns:viz="http://www.gexf.net/1.2draft/viz" version="1.2">'
    yield f'<graph defaultedgetype="{_edge_type(network)}" mode="static">\n<attributes class="node" mode="static">'
    for k, (name, values) in enumerate(own.items()):
        yield f'<attribute id="v{k}" title={quoteattr(name)} type="{_kind(values)}"/>'
    yield "</attributes>"
    if network.stepped:  # GEXF has no attributes of the graph, so the period goes with each step
        yield '<attributes class="edge" mode="static">'
        yield from (f'<attribute id="{name}" title="{name}" type="integer"/>' for name in ("step", "period"))
        yield "</attributes>"
    yield "<nodes>"
    for name, place, *row in zip(network.names, network.positions, *own.values(), strict=True):
        x, y = place.tolist()
        at = f'<viz:position x="{x}" y="{y}" z="0"/>' if math.isfinite(x + y) else ""
        attributes = _attvalues((f"v{k}", value) for k, value in enumerate(row))
        yield f"<node id={quoteattr(name)} label={quoteattr(name)}>{attributes}{at}</node>"
    yield "</nodes>\n<edges>"
    for k, (a, b, weight, step) in enumerate(_links(network)):
        when = "" if step is None else _attvalues([("step", step), ("period", network.period)])
        yield f'<edge id="{k}" source={quoteattr(a)} target={quoteattr(b)} weight="{weight}">{when}</edge>'
    yield "</edges>\n</graph>\n</gexf>"


def _attvalues(values: Iterable[tuple[str, Attribute]]) -> str:
    inner = "".join(f'<attvalue for="{key}" value={quoteattr(str(v))}/>' for key, v in values if v is not None)
    return f"<attvalues>{inner}</attvalues>" if inner else ""


def _xml(lines: Callable[[Network, Columns], Iterator[str]]) -> Callable[[Network, Columns, Path], list[Path]]:
    """A writer of the file that `lines` yields. Characters that XML cannot hold are replaced."""

    def write(network: Network, columns: Columns, path: Path) -> list[Path]:
        with replacing(path) as file:
            file.write(f"{_DECLARATION}\n".encode())
            for line in lines(network, columns):
                file.write(_NOT_IN_XML.sub("\ufffd", f"{line}\n").encode())
        return [path]

    return write


WRITERS = {".csv": _csv, ".graphml": _xml(_graphml), ".gexf": _xml(_gexf)}
