"""Networks made from a recipe, such as {"kind": "ring", "size": 10}. Each brings its natural groups."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from contagraph.engine.base import limits
from contagraph.engine.base.errors import InputError, located_in, suggest
from contagraph.engine.network.generators import chance, shapes, social
from contagraph.engine.network.generators.recipe import Recipe
from contagraph.engine.network.generators.roster import Roster
from contagraph.engine.network.generators.sizes import people_of
from contagraph.engine.network.network import Network

GENERATORS: Mapping[str, type[Recipe]] = {
    "school": social.SchoolRecipe,
    "roster": Roster,
    "complete": shapes.Complete,
    "path": shapes.Path,
    "ring": shapes.Ring,
    "star": shapes.Star,
    "grid": shapes.Grid,
    "regular": chance.Regular,
    "erdos_renyi": chance.ErdosRenyi,
    "small_world": chance.SmallWorld,
    "scale_free": chance.ScaleFree,
    "blocks": chance.Blocks,
    "bubbles": social.Bubbles,
    "bubble_ring": social.BubbleRing,
    "leaky_bubbles": social.LeakyBubbles,
    "town": social.Town,
}


def generate(recipe: Mapping[str, Any], people: Network | None = None) -> Network:
    """A roster keeps `people`, if there are any, and replaces their links. Every other kind makes its own nodes."""
    with located_in("generator"):
        checked = _parsed(recipe)
        nodes, links = checked.extent()
        limits.at_most(nodes, limits.NODES, "nodes")
        limits.at_most(links, limits.LINKS, "links")
        rng = np.random.default_rng(checked.seed)
        network = checked.link(people, rng) if isinstance(checked, Roster) and people else checked.build(rng)
    return replace(network, generator=dict(recipe))


def invent_contacts(people: Network, setting: str) -> Network:
    """These people with the usual contacts of a primary school, a secondary school or an office.

    >>> school = invent_contacts(people_of({"3A": 20, "3B": 22}), "primary school")
    >>> invent_contacts(school, "office").names == school.names
    True
    """
    return generate({"kind": "roster", "setting": setting}, people)


def sized_people(recipe: Mapping[str, Any]) -> Network:
    """The people of a roster's `sizes`, who have no links yet."""
    with located_in("generator"):
        return people_of(Roster.parse(dict(recipe)).sizes or {})


def _parsed(recipe: Mapping[str, Any]) -> Recipe:
    kind = str(recipe.get("kind", ""))
    if kind not in GENERATORS:
        hint = suggest(kind, GENERATORS) or f" The kinds are: {', '.join(GENERATORS)}."
        raise InputError(f"Unknown kind of network “{kind}”.{hint}", "kind")
    return GENERATORS[kind].parse(dict(recipe))
