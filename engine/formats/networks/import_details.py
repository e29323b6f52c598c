"""What the readers find out on the way. It outlasts a refusal, so that the import dialog can show where it got to."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from contagraph.engine.formats.text.texttable import TextTable


@dataclass
class ImportDetails:
    """Made empty by whoever asks for a network, handed down to the readers as `found`, and filled in by them."""

    notes: list[str] = field(default_factory=list)
    kind: str = ""  # in words, only to be shown: "Edge list"
    sheets: Sequence[str] = ()
    table: TextTable | None = None  # None for a graph file
    is_matrix: bool = False  # the table is one, so its columns have no roles
    roles: Sequence[str] = ()  # of the table's columns
    days: int = 0  # with any contact, where rows have times
    in_seconds: bool = False  # the weights are seconds of contact
    node_attributes: Sequence[str] = ()
    link_attributes: Sequence[str] = ()
    roster: TextTable | None = None
    roster_roles: Sequence[str] = ()
