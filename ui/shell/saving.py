"""Saving the study: in its own file, or as a copy for someone else."""

from enum import Enum, auto
from pathlib import Path

from contagraph.engine.study.files import SUFFIX, save_study
from contagraph.engine.study.study import Study
from contagraph.ui.kit.preferences import preferences
from contagraph.ui.kit.prompts import ask, file_to_save, may_drop
from contagraph.ui.kit.waiting import wait_until_done
from contagraph.ui.shell.pages import Pages
from contagraph.ui.shell.reading import read_in_background

STUDIES = {SUFFIX: "Contagraph study", ".json": "Contagraph study as JSON"}
SHARING = (
    "This saves a copy that you can send to someone. Contagraph itself sends nothing.\n\n"
    "With numbers for names, the copy gives the same results, and leaves out addresses and the list's other columns. "
    "People keep their class and their place in the list, so whoever has that list could still tell who is who."
)


class Sharing(Enum):
    WITH_NUMBERS = auto()
    WITH_NAMES = auto()
    CANCEL = auto()


class Saver:
    """The commands that write the study. The window makes one. Those that return a bool say whether it is safe."""

    def __init__(self, pages: Pages) -> None:
        self._pages = pages
        self._document = pages.document

    def may_discard(self) -> bool:
        """Whether the open study may go. If it has changes, the user is asked, and may save them first."""
        if not self._document.modified:
            return True
        text = f"“{self._document.name}” has changes that are not saved."
        return may_drop(self._pages, "Unsaved work", text, "Discard them", self.save)

    def save(self) -> bool:
        return self._save_to(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        path = file_to_save(self._pages, "Save the study", self._document.name, STUDIES)
        return path is not None and self._save_to(path)

    def _save_to(self, path: Path) -> bool:
        if not self._write(f"Saving {path.name}", self._document.study, path):
            return False
        self._document.mark_saved(path)
        preferences.remember_file(path)
        return True

    def _write(self, title: str, study: Study, path: Path) -> bool:
        return wait_until_done(self._pages, title, lambda job: save_study(study, path), cancellable=False)

    def share(self) -> None:
        """Save a copy for someone else. The open study keeps its names and its file."""
        if (copy := self._copy_to_share()) is None:
            return
        path = file_to_save(self._pages, "Save a copy to share", f"{copy.title or 'Study'} to share", STUDIES)
        if path and self._write("Saving", copy, path):
            self._pages.status.hint.setText(f"Saved a copy as {path}")

    def _copy_to_share(self) -> Study | None:
        from contagraph.planning.sharing import without_names

        study = self._document.study
        answers = {
            Sharing.WITH_NUMBERS: "Replace names by numbers",
            Sharing.WITH_NAMES: "Keep the names",
            Sharing.CANCEL: "Cancel",
        }
        match ask(self._pages, "Share the study", SHARING, answers):
            case Sharing.WITH_NUMBERS:
                return read_in_background(self._pages, "Replacing names", lambda: without_names(study))
            case Sharing.WITH_NAMES:
                return study
            case Sharing.CANCEL:
                return None
