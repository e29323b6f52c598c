"""Opening, saving and exporting. The work is done in the background; a failure leaves the open study untouched."""

import time
from collections.abc import Callable
from functools import partial
from importlib import import_module
from itertools import count
from pathlib import Path
from typing import TypeVar

from contagraph.autosave import Autosave, abandoned_drafts
from contagraph.classroom.challenges.challenge import Challenge, load_challenge, read_code
from contagraph.classroom.lessons import Lesson, load_lesson
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.job import Job
from contagraph.engine.base.output import replacing
from contagraph.engine.base.spec import MayRead
from contagraph.engine.formats.options import ReadOptions
from contagraph.engine.models.table import USUAL_MODEL, model_class
from contagraph.engine.network.network import Network
from contagraph.engine.results.result import Result
from contagraph.engine.study.files import SUFFIX, load_study, save_study
from contagraph.engine.study.study import Study
from contagraph.opening import load_any
from contagraph.ui.kit.preferences import PageKind, preferences
from contagraph.ui.kit.prompts import (
    ask,
    ask_text,
    file_name,
    file_to_open,
    file_to_save,
    folder_to_fill,
    open_dialog,
    tell,
    wait_for,
)
from contagraph.ui.shell.pages import Pages
from contagraph.warmup import load_libraries

T = TypeVar("T")
PLACED_AT_ONCE = 1500  # nodes; a larger network settles in view
STUDIES = {SUFFIX: "Contagraph study", ".json": "Contagraph study as JSON"}
OUTSIDE_FOLDER = (
    "“{study}” asks to read a file outside its own folder:\n\n{file}\n\n"
    "What is read becomes part of the study, and of what you save from it."
)
ON_ANOTHER_COMPUTER = (
    "“{study}” asks to read a file on another computer:\n\n{file}\n\n"
    "That computer may be sent your login. Read it only if you know and trust it."
)
SHARING = (
    "This saves a copy that you can send to someone. Contagraph itself sends nothing.\n\n"
    "With numbers for names, the copy gives the same results, and leaves out addresses and the list's other columns. "
    "People keep their class and their place in the list, so whoever has that list could still tell who is who."
)


def _save(study: Study, path: Path, job: Job) -> None:
    save_study(study, path)


def placed(study: Study) -> Study:
    from contagraph.engine.network.layout import laid_out

    return study.with_network(laid_out(study.network)) if 0 < len(study.network) <= PLACED_AT_ONCE else study


class Files:
    """The commands of the File menu. Each asks what it must, and says why if it fails."""

    def __init__(self, pages: Pages, autosave: Autosave) -> None:
        self._pages, self._document, self._autosave = pages, pages.document, autosave
        self._own_challenges: list[Challenge] = []  # those opened from files, whose codes now work too

    def may_discard(self) -> bool:
        if not self._document.modified:
            return True
        answer = ask(
            self._pages,
            "Unsaved work",
            f"“{self._document.name}” has changes that are not saved.",
            "Save",
            "Discard them",
            "Cancel",
        )
        return self.save() if answer == "Save" else answer != "Cancel"

    def _read(self, title: str, read: Callable[[], T]) -> list[T]:
        def work(job: Job) -> T:
            load_libraries()
            return read()

        return wait_for(self._pages, title, work)

    def _read_with_consent(self, path: Path, load: Callable[[Path, MayRead], T]) -> list[T]:
        """Ask before each file that it names outside its folder is touched. Reading begins again after each yes."""
        allowed: set[Path] = set()
        waiting: list[tuple[Path, bool]] = []

        def may_read(named: Path, remote: bool) -> bool:
            if named not in allowed:
                waiting.append((named, remote))
            return named in allowed

        def attempt() -> T | None:
            try:
                return load(path, may_read)
            except InputError:
                if waiting:
                    return None
                raise

        while (loaded := self._read(f"Opening {path.name}", attempt)) and waiting:
            named, remote = waiting[0]
            question = (ON_ANOTHER_COMPUTER if remote else OUTSIDE_FOLDER).format(study=path.name, file=named)
            if ask(self._pages, "Read another file?", question, "Read it", "Cancel", default="Cancel") != "Read it":
                return []
            allowed.add(named)
            waiting.clear()
        return [each for each in loaded if each is not None]

    def _open(
        self,
        title: str,
        make: Callable[[], Study],
        path: Path | None = None,
        modified: bool = False,
        page: PageKind | None = None,
    ) -> bool:
        studies = self._read(title, lambda: placed(make()))
        if not studies or not self.may_discard():
            return False
        self._pages.open_study(studies[0], path, modified, page)
        return True

    def new(self) -> None:
        self._open("Starting", lambda: Study(model=model_class(USUAL_MODEL).starter(Network.build())))

    def begin(self, network: Network, title: str) -> bool:
        """A new study of a network, with the model that is in use."""
        if network.group_names and not len(network.source):  # a list of people after all
            return self.plan(network)
        in_use = self._pages.working and self._pages.page.shows_network
        model = type(self._document.study.model) if in_use else model_class(USUAL_MODEL)
        return self._open("Opening", lambda: Study(title=title, network=network, model=model.starter(network)))

    def plan(self, source: Path | str | Network | None = None) -> bool:
        """A new study of an outbreak among the people of a class list, in the simple view."""
        if not self._read("Starting", lambda: import_module("contagraph.planning.people")):
            return False
        from contagraph.planning.situation import first_study
        from contagraph.ui.planning.class_list import ClassListDialog

        dialog = open_dialog(ClassListDialog, self._pages, source)
        if dialog is None or dialog.network is None:
            return False
        study = first_study(dialog.network, dialog.title)
        if opened := self._open("Opening", lambda: study, page=PageKind.SIMPLE):
            preferences.page = PageKind.SIMPLE
            self._pages.page.timeline.play_outbreak()
        return opened

    def plan_if_roster(self, source: Path | str) -> bool:
        """Whether it lists people and not links, and so was taken for a class list."""

        def lists_people() -> bool:
            from contagraph.engine.formats.networks.network_reader import is_roster

            return is_roster(source)

        answers = self._read("Reading", lists_people)
        if answers == [True] and self.plan(source) and isinstance(source, Path):
            preferences.remember_file(source)
        return answers != [False]

    def choose(self) -> None:
        if path := file_to_open(self._pages, "Open a study, a class list or a network"):
            self.open(path)

    def open(self, path: Path) -> None:
        def holds_study() -> bool:
            from contagraph.engine.formats.networks.network_reader import is_study

            return is_study(path)

        for is_study in self._read(f"Opening {path.name}", holds_study):
            if is_study:
                opened = self._open_study(path)
            elif self.plan_if_roster(path):
                return
            else:
                from contagraph.ui.importing.network import import_network

                network = import_network(self._pages, path)
                opened = network is not None and self.begin(network, path.name.split(".")[0])
            if opened:
                preferences.remember_file(path)

    def _open_study(self, path: Path) -> bool:
        """Or a lesson, or a challenge."""
        contents = self._read_with_consent(path, load_any)
        if not contents:
            return False
        content = contents[0]
        if isinstance(content, Lesson):
            return self.begin_lesson(content)
        if isinstance(content, Challenge):
            self._own_challenges.append(content)
            return self._begin_challenge(content)
        return self._open(f"Opening {path.name}", lambda: content, path)

    def open_example(self, path: Path) -> None:
        self._open("Opening the example", lambda: load_study(path))

    def choose_lesson(self) -> None:
        if path := file_to_open(self._pages, "Open a lesson or a challenge", "Lessons and challenges (*.json)"):
            self.open(path)

    def open_lesson(self, path: Path) -> None:
        for lesson in self._read_with_consent(path, load_lesson):
            self.begin_lesson(lesson)

    def begin_lesson(self, lesson: Lesson) -> bool:
        pages = self._read("Opening the lesson", lambda: PageKind.SIMPLE if lesson.is_simple else PageKind.WORKBENCH)
        if opened := bool(pages) and self._open("Opening the lesson", lambda: lesson.studies[0], page=pages[0]):
            self._pages.lesson_panel.begin(lesson)
        return opened

    def open_challenge(self, path: Path) -> None:
        for challenge in self._read("Opening the challenge", lambda: load_challenge(path)):
            self._begin_challenge(challenge)

    def _begin_challenge(self, challenge: Challenge, round_number: int | None = None) -> bool:
        from contagraph.ui.classroom.challenges.rounds import new_game

        games = new_game(self._pages, challenge, round_number)
        for game in games:
            self._pages.show_game(game)
        return bool(games)

    def ask_for_code(self) -> None:
        if typed := ask_text(self._pages, "Join with a code", "The code from your teacher, such as MEASLES-417:", ""):
            self.join(typed)

    def join(self, code: str) -> None:
        """Play the very round of a challenge that a code names."""
        for challenge, round_number in self._read("Joining", lambda: read_code(code, self._own_challenges)):
            self._begin_challenge(challenge, round_number)

    def export_worksheet(self) -> None:
        from contagraph.ui.documents.worksheet import save_worksheet

        lesson = self._pages.lesson_panel.lesson
        assert lesson
        kinds = {".pdf": "PDF document", ".html": "Web page"}
        self._export("Save the worksheet, to print", kinds, partial(save_worksheet, lesson), draws=True)

    def read_roster(self) -> None:
        from contagraph.engine.formats.networks.network_reader import with_roster

        network = self._document.network
        if path := file_to_open(self._pages, "A roster: a name and a group on each row"):
            for grouped in wait_for(
                self._pages, f"Reading {path.name}", lambda job: with_roster(network, path, ReadOptions())
            ):
                self._document.regroup("Read groups", grouped)
                if notes := [note for note in grouped.notes if note not in network.notes]:
                    tell(self._pages, "How the roster was read", "\n".join(notes))

    def offer_recovery(self) -> None:
        for draft in abandoned_drafts():
            when = time.strftime("%d %b %Y at %H:%M", time.localtime(draft.path.stat().st_mtime))
            what = f"“{draft.origin.name}”" if draft.origin else "a study"
            text = f"Contagraph did not close properly. Your unsaved work on {what} was kept on {when}."
            answer = ask(self._pages, "Recover your work", text, "Recover it", "Discard it", "Decide later")
            if answer == "Discard it":
                draft.discard()
            elif answer == "Recover it" and self._open(
                "Recovering", partial(load_study, draft.path), draft.origin, True
            ):
                self._autosave.take_over(draft)
                return

    def save(self) -> bool:
        return self._save_to(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        path = file_to_save(self._pages, "Save the study", self._document.name, STUDIES)
        return bool(path and self._save_to(path))

    def _save_to(self, path: Path) -> bool:
        study = self._document.study
        if not wait_for(self._pages, f"Saving {path.name}", partial(_save, study, path), cancellable=False):
            return False
        self._document.mark_saved(path)
        preferences.remember_file(path)
        return True

    @property
    def _result(self) -> Result:
        assert self._document.result is not None
        return self._document.result

    def _export(self, title: str, kinds: dict[str, str], write: Callable[[Path], object], draws: bool = False) -> None:
        """What draws with widgets must stay on the GUI thread."""
        if not (path := file_to_save(self._pages, title, self._document.name, kinds)):
            return
        try:
            done = (
                [write(path)]
                if draws
                else wait_for(self._pages, f"Writing {path.name}", lambda job: write(path), False)
            )
        except InputError as error:
            tell(self._pages, title, str(error))
            return
        if done:
            self._pages.status.hint.setText(f"Saved {path}")

    def export_tables(self) -> None:
        result = self._result
        if folder := folder_to_fill(self._pages, "Choose where to make the folder of results"):
            stem = f"{file_name(self._document.name)} results"
            target = next(p for k in count(1) if not (p := folder / (stem if k == 1 else f"{stem} {k}")).exists())
            if wait_for(self._pages, "Writing the results", lambda job: result.save(target), cancellable=False):
                self._pages.status.hint.setText(f"Saved the results in {target}")

    def export_workbook(self) -> None:
        from contagraph.engine.results.workbook import write_workbook

        self._export("Export results", {".xlsx": "Excel workbook"}, partial(write_workbook, self._result))

    def export_report(self) -> None:
        from contagraph.ui.documents.report import write_html, write_pdf

        study, result, writers = self._document.study, self._result, {".html": write_html, ".pdf": write_pdf}
        kinds = {".html": "Web page", ".pdf": "PDF document"}
        self._export(
            "Write a report", kinds, lambda path: writers[path.suffix.lower()](study, result, path), draws=True
        )

    def export_handout(self) -> None:
        from contagraph.ui.documents.handout_dialog import HandoutDialog

        if dialog := open_dialog(HandoutDialog, self._pages, self._document):
            self._pages.status.hint.setText(f"Saved {dialog.path}")

    def share(self) -> None:
        """Save a copy for someone else. The open study keeps its names and its file."""
        from contagraph.planning.sharing import without_names

        study = self._document.study
        answer = ask(self._pages, "Share the study", SHARING, "Replace names by numbers", "Keep the names", "Cancel")
        if answer == "Cancel":
            return
        copies = [study] if answer == "Keep the names" else self._read("Replacing names", lambda: without_names(study))
        for copy in copies:
            path = file_to_save(self._pages, "Save a copy to share", f"{copy.title or 'Study'} to share", STUDIES)
            if path and wait_for(self._pages, "Saving", partial(_save, copy, path), cancellable=False):
                self._pages.status.hint.setText(f"Saved a copy as {path}")

    def export_network(self) -> None:
        from contagraph.engine.formats.networks.export import nodes_file, write_network

        network, methods = self._document.shown_network, self._document.result.methods if self._document.result else {}
        values = {f"{key}_{name}": column for name, curves in methods.items() for key, column in curves.nodes.items()}
        kinds = {".graphml": "GraphML", ".gexf": "GEXF, for Gephi", ".csv": "Table of links"}
        if not (path := file_to_save(self._pages, "Export the network", self._document.name, kinds)):
            return
        if path.suffix.lower() == ".csv" and (nodes := nodes_file(path)).exists():
            question = f"The nodes go in a second file, {nodes.name}, which exists already."
            if ask(self._pages, "Export the network", question, "Replace", "Cancel") != "Replace":
                return
        for paths in wait_for(self._pages, "Writing", lambda job: write_network(network, path, values), False):
            self._pages.status.hint.setText(f"Saved {' and '.join(map(str, paths))}")

    def export_picture(self) -> None:
        from contagraph.ui.canvas.picture import render
        from contagraph.ui.kit.images import png

        def write(path: Path) -> None:
            with replacing(path) as file:
                file.write(png(render(self._pages.page.canvas.picture(), ratio=3)))

        self._export("Save a picture", {".png": "PNG picture"}, write, draws=True)

    def export_animation(self) -> None:
        from contagraph.ui.documents.animation import save_animation

        path = file_to_save(self._pages, "Save the animation", self._document.name, {".gif": "Animated GIF"})
        page = self._pages.page
        if path and save_animation(page.canvas, page.timeline.stop, self._result, page.figures.figure, path):
            self._pages.status.hint.setText(f"Saved {path}")
