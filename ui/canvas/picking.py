"""What lies under a point of a picture."""

import numpy as np
from PySide6.QtCore import QPointF

from contagraph.engine.base.arrays import Floats, Ints
from contagraph.engine.base.wording import number
from contagraph.engine.network.edit import links_between
from contagraph.engine.network.network import UNGROUPED
from contagraph.ui.canvas.links import side_by_side
from contagraph.ui.canvas.picture import Picture

NODE_REACH = 3.0  # pixels by which a click may miss
LINK_REACH = 5.0
MOST_FACTS = 5  # attributes in a tooltip


def point_of(position: QPointF) -> Floats:
    return np.array([position.x(), position.y()])


def nodes_at(picture: Picture, point: Floats) -> Ints:
    return nodes_along(picture, point, point, NODE_REACH, nearest=True)


def nodes_along(picture: Picture, start: Floats, end: Floats, reach: float, nearest: bool = False) -> Ints:
    """The nodes that a stroke touches. A folded group stands for all its members."""
    folded = picture.fold > 0.5
    points, radii = (picture.group_points, picture.group_radii) if folded else (picture.points, picture.radii)
    gaps = _distances(points, start[None], end[None]) - radii
    touched = np.flatnonzero(gaps <= reach)
    if nearest and len(touched):
        touched = touched[[gaps[touched].argmin()]]
    return np.flatnonzero(np.isin(picture.geometry.labels, touched)) if folded else touched


def link_at(picture: Picture, point: Floats) -> int | None:
    """Its index in the network. Links cannot be picked while groups are folded."""
    network = picture.geometry.network
    links = picture.geometry.links
    if picture.fold or not len(links.a):
        return None
    ends = picture.points[links.a], picture.points[links.b]
    gaps = _distances(point[None], *(side_by_side(*ends) if network.directed else ends))
    k = int(gaps.argmin())
    return int(links_between(network, links.a[k], links.b[k]).argmax()) if gaps[k] < LINK_REACH else None


def describe(picture: Picture, point: Floats, weight_means: str) -> str:
    """The tooltip of the group, node or link under a point. `weight_means` is the model's word for a weight."""
    network = picture.geometry.network
    nodes = nodes_at(picture, point)
    if len(nodes) and picture.fold > 0.5:
        group = int(picture.geometry.labels[nodes[0]])
        moment = picture.look.moment
        state = moment.describe_many(nodes) if moment else picture.groups.describe(group)
        return f"{network.partition.names[group]} ({len(nodes):,})\n{state}".strip()
    if len(nodes):
        x = int(nodes[0])
        group_name = "" if network.group[x] == UNGROUPED else f" in {network.group_names[network.group[x]]}"
        facts = [f"{key}: {values[x]}" for key, values in network.attributes.items() if values[x] is not None]
        lines = [network.names[x] + group_name, picture.look.describe(x)]
        if not picture.look.moment:  # the story of an outbreak is long enough
            lines += facts[:MOST_FACTS]
        return "\n".join(filter(None, lines))
    if (link := link_at(picture, point)) is None:
        return ""
    a, b = network.source[link], network.target[link]
    weight = float(network.weight[links_between(network, a, b)].sum())
    text = f"{network.names[a]} {'→' if network.directed else '–'} {network.names[b]}\n{weight_means}: {number(weight)}"
    if picture.look.currents and (u := picture.look.values) is not None:
        text += f"\nCurrent: {number(weight * abs(u[a] - u[b]))}"
    return text


def _distances(points: Floats, start: Floats, end: Floats) -> Floats:
    """From points to segments: many of one to one of the other."""
    along = end - start
    offset = points - start
    share = np.clip((offset * along).sum(axis=1) / ((along**2).sum(axis=1) + 1e-12), 0, 1)
    return np.asarray(np.hypot(*(offset - share[:, None] * along).T))
