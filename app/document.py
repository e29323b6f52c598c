"""The open study, its undo stack, and the result that follows it."""

from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from dataclasses import replace
from enum import Enum, auto
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from contagraph.engine import run
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.job import Job
from contagraph.engine.base.offer import Offer
from contagraph.engine.models.condensable import Condensable
from contagraph.engine.models.interface import Model
from contagraph.engine.models.table import model_class
from contagraph.engine.network.network import Network
from contagraph.engine.results.plots import showing
from contagraph.engine.results.result import Result
from contagraph.engine.study.study import Study
from contagraph.folders import checkpoint_folder
from contagraph.jobs import Runner

SomeModel = TypeVar("SomeModel", bound=Model)
LIVE_SECONDS = 4.0  # a study that should take longer waits for Run
LINGER_MS = 700  # how long the last result stays in view while the next is on its way, so that plots do not flicker
UNDO_STEPS = 500


class Status(Enum):
    RUNNING = auto()
    DONE = auto()
    WAITING = auto()  # too long to run unasked
    CANCELLED = auto()
    FAILED = auto()


class Document(QObject):
    """The one study that a window edits, and its result. Widgets edit through it, and redraw when it signals.

    Studies are immutable and share their arrays, so an undo step is just the study before and after. After each edit
    that could change the answer:

    - the run under way is abandoned, and the status is RUNNING;
    - a moment later a quick study is run, and a slow one is left WAITING for `run`;
    - the old result stays in view until the first new one comes, or for LINGER_MS;
    - `result_changed` is emitted for each fuller result, and once more for DONE or FAILED.

    The last finished answer before the edit becomes `previous`, which plots draw faintly behind the new one.
    """

    opened = Signal()  # another study altogether; `changed` follows
    changed = Signal()
    saved = Signal()
    result_changed = Signal()  # the result, the status or the problem
    run_shown = Signal()  # the outbreak that was asked for is in the result
    refused = Signal(object)  # an InputError: the edit was not made

    def __init__(self, study: Study | None = None, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.study = study or Study(model={"kind": "contact"})
        self.path: Path | None = None
        self.result: Result | None = None
        self.previous: Result | None = None  # the last whole answer to other settings, to compare with
        self.baseline: Study | None = None  # if set, `previous` is the answer to this study, however many edits follow
        self.problem: InputError | None = None
        self.status = Status.WAITING
        self.scheduler: str | None = None
        self.undo = QUndoStack(self)
        self.undo.setUndoLimit(UNDO_STEPS)
        self.runner = Runner(self)
        self.runner.produced.connect(self._take_result)
        self.runner.failed.connect(self._take_problem)
        self.runner.ended.connect(self._end)
        self.replayer = Runner(self)  # on a million people, making one run again takes too long for this thread
        self.replayer.produced.connect(self._take_replay)
        self._chosen_run: int | None = None  # None leaves the typical run in the result
        self._newest: Result | None = None  # as the engine gave it
        self._awaited = False  # a run was asked for, and is not shown yet
        self._answered: tuple[Study, Result] | None = None  # the last run that came to its end
        self._compared: tuple[Study, Result] | None = None  # what `previous` is taken from
        self._gesture: Hashable = None  # the `merge` of the last edit
        self._found: tuple[Network, Network] | None = None  # the network, and the same with the groups found
        self._set_aside: dict[str, Study] = {}  # the study as it was when each model was last left
        self._fresh = False  # the result is of the present study
        # Several edits of one click start one run.
        self._pause = QTimer(self, interval=10, singleShot=True)
        self._pause.timeout.connect(self._run_if_quick)
        self._linger = QTimer(self, interval=LINGER_MS, singleShot=True)
        self._linger.timeout.connect(lambda: self._report(self.status))

    @property
    def network(self) -> Network:
        return self.study.used_network

    def model_as(self, expected: type[SomeModel]) -> SomeModel:
        """The study's model, for a widget that exists only while the study has a model of that class."""
        model = self.study.model
        assert isinstance(model, expected)
        return model

    @property
    def finds_groups(self) -> bool:
        """Whether the model finds its own groups, in place of the painted ones."""
        return isinstance(self.study.model, Condensable) and self.study.model.condense != "groups"

    @property
    def shown_network(self) -> Network:
        """The network with the groups that the model runs on."""
        network = self.network
        if not (self.finds_groups and self.result and self.result.network.names == network.names):
            return network
        found = self.result.network
        if not (self._found and self._found[0] is network and np.array_equal(self._found[1].group, found.group)):
            self._found = network, replace(network, group=found.group, group_names=found.group_names)
        return self._found[1]

    @property
    def modified(self) -> bool:
        return not self.undo.isClean()

    @property
    def name(self) -> str:
        return self.path.stem if self.path else self.study.title or "Untitled"

    def open(self, study: Study, path: Path | None = None, modified: bool = False) -> None:
        self.study = study
        self.path = path
        self.result = None
        self.previous = self.baseline = self._answered = self._compared = None
        self._set_aside.clear()
        self.undo.clear()
        if modified:
            self.undo.resetClean()
        self._rerun_soon()
        self.opened.emit()
        self.changed.emit()
        self.result_changed.emit()

    def mark_saved(self, path: Path) -> None:
        self.path = path
        self.undo.setClean()
        self.saved.emit()

    def edit(
        self, label: str, study: Study | Callable[[], Study], merge: Hashable = None, purpose: object = None
    ) -> bool:
        """One undo step; edits in a row with the same `merge` are one. False if making the study was refused.

        `purpose` is any mark by which the caller can know its step again, as `last_purpose`.
        """
        try:
            after = study if isinstance(study, Study) else study()
        except InputError as error:
            self.refused.emit(error)
            return False
        if after != self.study:
            self.undo.push(_Edit(self, label, after, merge, purpose))
        return True

    @property
    def last_purpose(self) -> object:
        """Of the step that Undo would take back."""
        step = self.undo.command(self.undo.index() - 1)
        return step.purpose if isinstance(step, _Edit) else None

    def set_model(self, label: str, changes: Mapping[str, Any], merge: Hashable = None) -> bool:
        return self.edit(label, lambda: self.study.with_model(changes), merge)

    def set_numbers(self, label: str, values: Mapping[str, float], merge: Hashable = None) -> bool:
        return self.edit(label, lambda: self.study.edited({"model": self.study.model.with_numbers(values)}), merge)

    def set_network(self, label: str, network: Network, merge: Hashable = None) -> bool:
        return self.edit(label, lambda: self.study.with_network(network), merge)

    def switch_model(self, kind: str) -> None:
        """The network stays. A model that was in use before comes back with its settings and its questions."""
        study = self.study
        if kind == study.model.kind:
            return
        self._set_aside[study.model.kind] = study
        kept = {key: study.value(key) for key in ("title", "seed")}

        def switched() -> Study:
            if earlier := self._set_aside.get(kind):
                with suppress(InputError):  # its settings may not suit what the network has become
                    return earlier.with_network(study.network).edited(kept)
            return Study(model=model_class(kind).starter(study.network), network=study.network, **kept)

        self.edit("Change the model", switched)

    def reseed(self) -> None:
        self.edit("Draw new random numbers", lambda: self.study.edited({"seed": self.study.seed + 1}))

    def regroup(self, label: str, network: Network) -> bool:
        """Take these groups, and run on them from now on."""
        return self.edit(label, lambda: self.on_shown_groups().with_network(network))

    def on_shown_groups(self) -> Study:
        """The study with the groups that were found for it made its own."""
        if isinstance(model := self.study.model, Condensable) and self.finds_groups:
            return self.study.accepting(model.regrouping(self.network, self.shown_network.partition, ""))
        return self.study

    def accept(self, offer: Offer, merge: Hashable = None) -> bool:
        return self.edit(offer.label, lambda: self.study.accepting(offer), merge)

    def settle(self, network: Network) -> None:
        """Take places for nodes that had none. Nobody asked for that, so it is no undo step."""
        self._show(self.study.with_network(network))

    def run(self) -> None:
        self._pause.stop()
        self._forget_chosen_run()
        job = Job(scheduler=self.scheduler, checkpoints=checkpoint_folder())
        self.runner.start(partial(run.stream, self.study), job)
        self.status = Status.RUNNING
        self.problem = None
        self._fresh = False
        self.result_changed.emit()

    def show_run(self, run: int) -> None:
        """Make another of the random runs the result's outbreak. `run_shown` follows."""
        if self._fresh and self.result and self.result.replay:
            self._chosen_run = run
            self._awaited = True
            self._replay(self._newest)

    def show_another_run(self) -> None:
        """The next in line, which is a fair draw. Where there is only one run, it is drawn anew."""
        if self.result is None or self.result.outbreak is None:
            return
        sample = self.result.methods[self.result.outbreak.method].sample
        if sample and (runs := len(sample.outcomes["cases"])) > 1:
            self.show_run((self.result.outbreak.run + 1) % runs)
        elif self.status is not Status.RUNNING:
            self.reseed()
            self.run()
            self._chosen_run = 0
            self._awaited = True

    def _replay(self, result: Result | None) -> None:
        if result and (chosen := self._chosen_run) is not None:
            self.replayer.start(lambda job: [showing(result, chosen)])

    def _take_replay(self, result: Result) -> None:
        self._show_result(result)
        if self._awaited:
            self._awaited = False
            self.run_shown.emit()

    def cancel(self) -> None:
        if self.status is Status.RUNNING:
            self._pause.stop()
            self._report(Status.CANCELLED)
            self.runner.cancel()

    def _show(self, study: Study, gesture: Hashable = None) -> None:
        """Make this the study. Every edit, undo and redo ends here."""
        before = self.study
        self.study = study
        if not _same_run(before, study):
            begins = gesture is None or gesture != self._gesture  # a drag is compared with what was before it began
            if _same_run(before, self.baseline) if self.baseline else begins:
                self._compared = self._answered or self._compared
            self._answered = None
            self._gesture = gesture
            self._rerun_soon()
        self.changed.emit()

    def _forget_chosen_run(self) -> None:
        self.replayer.abandon()
        self._chosen_run = None
        self._awaited = False
        self._newest = None

    def _rerun_soon(self) -> None:
        self.runner.abandon()
        self._forget_chosen_run()
        self.status = Status.RUNNING
        self._fresh = False
        self._pause.start()
        self._linger.start()

    def _run_if_quick(self) -> None:
        if run.seconds(self.study) <= LIVE_SECONDS and not self.scheduler:
            self.run()
        else:
            self.problem = None
            self._report(Status.WAITING)

    def _take_result(self, result: Result) -> None:
        self._newest = result
        self._fresh = True
        self._linger.stop()
        if self._chosen_run is None or result.replay is None:
            self._show_result(result)
        else:
            self._replay(result)

    def _show_result(self, result: Result) -> None:
        """The earlier answer is offered as `previous` only if it is of the same model, as many nodes, and other
        settings.
        """
        self.result = result
        self.previous = None
        if self._compared:
            study, earlier = self._compared
            alike = study.model.kind == self.study.model.kind and len(study.network) == len(self.study.network)
            if alike and not _same_run(study, self.study) and _same_run(study, self.baseline or study):
                self.previous = earlier
        self.result_changed.emit()

    def _take_problem(self, problem: InputError) -> None:
        self.problem = problem
        self._report(Status.FAILED)

    def _end(self) -> None:
        if self.status is Status.RUNNING:
            if self._newest:
                self._answered = self.study, replace(self._newest, outbreak=None, replay=None)
            self._report(Status.DONE if self._fresh else Status.FAILED)

    def _report(self, status: Status) -> None:
        self.status = status
        if not self._fresh:
            self.result = None
        self.result_changed.emit()


def _same_run(a: Study, b: Study) -> bool:
    """Whether both give the same answer. Titles and the places of nodes do not count."""
    keys = a.fields().keys() - {"title", "description", "network"}
    return all(a.value(key) == b.value(key) for key in keys) and a.network.behaves_like(b.network)


class _Edit(QUndoCommand):
    """One undo step. Qt merges steps in a row whose `id` is the same and not -1, if `mergeWith` agrees."""

    def __init__(self, document: Document, label: str, after: Study, merge: Hashable, purpose: object) -> None:
        super().__init__(label.replace("&", "&&"))
        self._show = document._show
        self._before = document.study
        self._after = after
        self._merge = merge
        self.purpose = purpose

    def id(self) -> int:
        return -1 if self._merge is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Edit) or other._merge != self._merge:
            return False
        self._after = other._after
        return True

    def redo(self) -> None:
        self._show(self._after, self._merge)

    def undo(self) -> None:
        self._show(self._before)
