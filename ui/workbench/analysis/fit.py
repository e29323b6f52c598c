"""Setting up a fit: the counts, what they are counts of, and what to estimate."""

from typing import Any

from PySide6.QtWidgets import QCheckBox, QFormLayout, QGridLayout, QWidget

from contagraph.document import Document
from contagraph.engine.analysis.fit.expected import estimable, observable, usual_limits
from contagraph.engine.analysis.fit.fitting import Fitting
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.job import Job
from contagraph.engine.base.spec import Parameter
from contagraph.engine.study.fit import NOISES, Fit, Observe
from contagraph.engine.study.study import Study
from contagraph.ui.importing.counts import CountsBox
from contagraph.ui.kit.help import explained_in
from contagraph.ui.kit.numbers import NumberBox
from contagraph.ui.kit.widgets import Dropdown, column, describe, frame, label, literal, row, scrolled
from contagraph.ui.workbench.analysis.question import QuestionDialog

NOISE_HELP = (
    "Least squares suits numbers that are ill on each day. Poisson suits new cases that arise independently. "
    "Negative binomial suits most reported cases, which vary more."
)


@explained_in("fit-and-forecast.md")
class FitDialog(QuestionDialog):
    """It begins from the study's fit. Without one, the first two parameters are ticked, within their usual limits."""

    def __init__(self, parent: QWidget | None, document: Document) -> None:
        super().__init__(parent, document, "fit", "Fit to case counts")
        self.resize(960, 560)
        study = document.study
        fit = document.study.fit
        self.counts = CountsBox(fit)
        self._observable = {each.label: each for each in observable(study)}
        self._usual = Observe().of(study.model.disease_used()).label
        self.observe = Dropdown("What was counted")
        self.observe.offer(
            {name: name for name in self._observable},
            fit.observe.of(study.model.disease_used()).label if fit else self._usual,
        )
        self.counts.totals_found.connect(self._guess_observed)
        self.noise = Dropdown("Noise", help=NOISE_HELP)
        self.noise.offer(NOISES, fit.noise if fit else "")
        form = QFormLayout()
        form.addRow("What was counted", self.observe)
        form.addRow("Noise", self.noise)
        self.numbers = {
            key: NumberBox(Fit.parameters()[key], optional=True) for key in ("train", "detection", "starts")
        }
        for key, box in self.numbers.items():
            box.set_value(fit.value(key) if fit else Fit.model_fields[key].default)
            box.mistyped.connect(self.problem.setText)
            form.addRow(Fit.parameters()[key].label, box)
        self.free: dict[str, tuple[QCheckBox, NumberBox, NumberBox]] = {}
        left = column(label("1. The counts", "heading"), self.counts)
        right = column(
            label("2. What they mean", "heading"),
            form,
            label("3. What to estimate", "heading"),
            scrolled(frame(self._parameters(study, fit))),
            spacing=8,
        )
        both = row(left, right, spacing=20)
        for side, stretch in ((left, 1), (right, 3)):
            side.setStretch(stretch, 1)
        both.setStretch(0, 1)
        both.setStretch(1, 1)
        detection = self.free["detection"][0]
        detection.toggled.connect(self.numbers["detection"].setDisabled)
        self.numbers["detection"].setDisabled(detection.isChecked())
        self.fill(both)
        self.go.setEnabled(bool(self._observable))
        self.problem.setText("" if self._observable else "This model has no epidemic curve to fit.")

    def _parameters(self, study: Study, fit: Fit | None) -> QGridLayout:
        grid = QGridLayout()
        grid.setContentsMargins(0, 0, 4, 0)
        grid.setColumnStretch(0, 1)
        for place, heading in enumerate(("At least", "At most"), 1):
            grid.addWidget(label(heading, "muted"), 0, place)
        for line, (key, (declared, value)) in enumerate(estimable(study, fit).items(), 1):
            tick = QCheckBox(literal(declared.label))
            tick.setMinimumWidth(100)
            describe(tick, declared.label, f"{declared.label}: now {value:.4g}. {declared.help}")
            low, high = (NumberBox(Parameter(f"{declared.label}, {end}", "")) for end in ("at least", "at most"))
            limits = (fit.free if fit else {}).get(key) or usual_limits(key, declared, value)
            tick.setChecked(key in fit.free if fit else line <= 2)
            grid.addWidget(tick, line, 0)
            for place, box in enumerate((low, high), 1):
                box.set_value(limits[place - 1])
                box.setMinimumWidth(box.fontMetrics().horizontalAdvance("0" * 11) + 28)  # room for a country's people
                box.setEnabled(tick.isChecked())
                box.mistyped.connect(self.problem.setText)
                tick.toggled.connect(box.setEnabled)
                grid.addWidget(box, line, place)
            self.free[key] = tick, low, high
        grid.setRowStretch(grid.rowCount(), 1)
        return grid

    def _guess_observed(self, totals: bool) -> None:
        """Running totals are most often of new cases, and their difference is those who are ill."""
        new_cases = next((name for name, each in self._observable.items() if each.flow), self._usual)
        if self.observe.currentData() in (self._usual, new_cases):
            self.observe.setCurrentIndex(max(0, self.observe.findData(new_cases if totals else self._usual)))

    def question(self) -> Fit:
        if not (counts := self.counts.keys()):
            raise InputError("Load the counts first.")
        free = {key: (low.value(), high.value()) for key, (tick, low, high) in self.free.items() if tick.isChecked()}
        if not free:
            raise InputError("Tick at least one parameter to estimate.")
        keys: dict[str, Any] = {key: box.value() for key, box in self.numbers.items()}
        keys |= counts | {"free": free, "noise": self.noise.currentData()}
        keys["observe"] = self._observable[self.observe.currentData()]
        fit = self.document.study.fit
        return fit.edited(keys) if fit else Fit.parse({key: value for key, value in keys.items() if value is not None})

    def check(self, study: Study) -> None:
        Fitting(study, Job())
