"""What can be stated about a network file, where it would otherwise be guessed."""

from typing import Annotated

from pydantic import Field

from contagraph.engine.study.spec import Spec


class ReadOptions(Spec):
    """These are also keys of a study's `network`."""

    directed: bool | None = None
    groups_file: str | None = None
    scale: Annotated[float, Field(gt=0)] = 1.0
    columns: tuple[str, ...] | None = None
    tick: Annotated[float, Field(gt=0)] = 20.0
