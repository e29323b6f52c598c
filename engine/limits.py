"""The sizes past which input is refused, before memory is taken. docs/limits.md lists them."""

from contagraph.engine.errors import InputError

FILE_BYTES = 1_000_000_000
UNPACKED_BYTES = 2_000_000_000
NODES = 5_000_000
LINKS = 50_000_000
STEPS = 100_000
RUNS = 10_000_000
NESTING = 50  # of a study file, a graph file or a formula
KEPT_VALUES = 50_000_000  # past this, a result keeps whole curves for groups only


def at_most(count: float, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"{count:,.0f} {what} are too many: the limit is {limit:,}.")
