"""How a reader refuses a file, or asks about it, and how the file's name gets into the message."""

from collections.abc import Iterator
from contextlib import contextmanager

from contagraph.engine.base.errors import InputError


class FileError(InputError):
    """A refusal that knows where in a file it arose.

    Code deep in a reader sees bytes and no name. It raises its message, with the `line` if it has one, and `naming`
    puts the file's name in front on the way out. A sentence that has the name in it already is raised as `named`.
    """

    def __init__(self, message: str, key: str = "", *, line: int | None = None, named: bool = False) -> None:
        super().__init__(message if line is None else f"line {line}: {message}", key)
        self.line = line
        self.named = named
        self.as_raised = self.message  # without the name that `name_file` adds

    def name_file(self, name: str) -> None:
        if self.named:
            return
        self.message = f"{name}: {self.message}" if self.line is None else f"{name}, {self.message}"
        self.args = (self.message,)
        self.named = True


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Put the file's name before any message that lacks it. Where these are nested, the innermost does."""
    try:
        yield
    except FileError as error:
        error.name_file(name)
        raise
    except InputError as error:
        refusal = FileError(error.message, error.key)
        refusal.name_file(name)
        raise refusal from None
