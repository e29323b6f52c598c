"""Loading case counts, with a plot of what was read. Where a file is unclear, each way to read it is plotted."""

from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QGridLayout, QStackedWidget, QWidget

from contagraph.engine.base.errors import InputError
from contagraph.engine.base.job import Job
from contagraph.engine.base.wording import counted
from contagraph.engine.formats.options import ALL, Ambiguous, CountsOptions
from contagraph.engine.formats.tables.counts import Counts, read_counts
from contagraph.engine.formats.tables.strata import ADDED_UP
from contagraph.engine.formats.tables.weeks import WEEK_SYSTEMS
from contagraph.engine.results.figures import Line, Plot, Tab
from contagraph.engine.study.fit import Fit
from contagraph.ui.forms.file_questions import DATE_ORDERS, Offered, restated_values
from contagraph.ui.kit.prompts import file_to_open
from contagraph.ui.kit.waiting import wait_for
from contagraph.ui.kit.widgets import STRETCH, Dropdown, button, clear, column, describe, frame, label, row, tip
from contagraph.ui.plots.lines import LineChart

TABLES = "Tables (*.csv *.tsv *.txt *.xlsx *.xls *.ods);;All files (*)"
KEYS = ("times", "values", "origin", "notes")  # of a fit: those that come from the file
MOST_PLOTS = 4


class Question(NamedTuple):
    """A file that can be read in several ways."""

    asked: Ambiguous
    readings: dict[str, Counts]  # for the first few answers


class CountsBox(QWidget):
    """The counts of a fit: at first the study's own, and then those of a file. The fit's dialog takes them from `keys`.

    Every choice is stated in the options, and the file is read again with them. What comes back is either counts, or
    the next question.
    """

    totals_found = Signal(bool)  # true for new cases or their totals; false for what is left after a subtraction

    def __init__(self, fit: Fit | None) -> None:
        super().__init__()
        self._data: dict[str, Any] = {key: fit.value(key) for key in KEYS} if fit else {}
        self._path: Path | None = None
        self._options = CountsOptions()
        self._found: Counts | Question | None = None
        self.load = button(
            "Load counts…", self._load, help="A CSV or Excel file of counts, or with a row for each case."
        )
        self.minus = button("Subtract a file…", self._subtract, help="Active cases are confirmed minus recovered.")
        self.restate = button("Read it differently…", self._restate, help="Choose other rows, dates or weeks.")
        self.answer = Dropdown("Choose")
        self.place = Dropdown("Place")
        self.column = Dropdown("Column")
        self.answer.on_choice(self._answer)
        self.place.on_choice(partial(self._state, "place"))
        self.column.on_choice(lambda name: self._read(self._options.edited({"column": name, "cumulative": None})))
        self._form = QFormLayout()
        for choice in (self.answer, self.place, self.column):
            self._form.addRow(choice.accessibleName(), choice)
        self.cumulative = QCheckBox("These are running totals")
        describe(
            self.cumulative, "Running totals", "They are then fitted as new cases: the rise since the count before."
        )
        self.cumulative.setChecked(bool(fit and fit.cumulative))
        self.cumulative.clicked.connect(lambda: self._state("cumulative", self.cumulative.isChecked()))
        self.state = label(role="muted")
        self._chart = LineChart()
        self._readings = QGridLayout()
        self._readings.setContentsMargins(0, 0, 0, 0)
        self._plots = QStackedWidget()
        self._plots.addWidget(self._chart)
        self._plots.addWidget(frame(self._readings))
        layout = column(
            row(self.load, self.minus, self.restate, STRETCH), self.state, self._form, self._plots, self.cumulative
        )
        layout.setStretch(3, 1)
        self.setLayout(layout)
        self._show()

    def keys(self) -> dict[str, Any]:
        """Those of a fit; none until counts are loaded."""
        return {**self._data, "cumulative": self.cumulative.isChecked()} if self._data else {}

    def _load(self) -> None:
        if path := file_to_open(self, "Case counts", TABLES):
            self.open(path)

    def open(self, path: Path) -> None:
        self._path = path
        self._options = CountsOptions()
        self._found = None
        self._data = {}
        self._read(self._options)

    def _subtract(self) -> None:
        if path := file_to_open(self, "Counts to subtract", TABLES):
            self._read(self._options.edited({"minus": [*self._options.minus, str(path)], "cumulative": None}))

    def _restate(self) -> None:
        dates = self._found.time_columns if isinstance(self._found, Counts) else ()
        offered = (
            Offered("each_row", "Each row is", {"count": "A count; rows of one date add up", "case": "One case"}),
            Offered("time_column", "Dates from", {name: name for name in dates}),
            Offered("dates", "Dates", DATE_ORDERS),
            Offered("weeks", "Weeks", WEEK_SYSTEMS),
        )
        if self._path and (options := restated_values(self, self._path, self._options, *offered)):
            self._read(options)

    def _answer(self, words: str) -> None:
        if isinstance(self._found, Question) and words:
            self._state(self._found.asked.key, self._found.asked.choices[words])

    def _state(self, key: str, value: Any) -> None:
        self._read(self._options.stating(key, value))

    def _read(self, options: CountsOptions) -> None:
        if self._path is None:  # the counts are those of the study
            return
        found = wait_for(self, f"Reading {self._path.name}", partial(_counts_or_question, self._path, options))
        if found is not None:
            self._options = options
            self._found = found
            self._data = {}
            if isinstance(found, Counts):
                self._take(found)
        self._show()

    def _take(self, counts: Counts) -> None:
        self._data = counts.keys(counts.totals)
        places = {name: name for name in counts.places}
        self.place.offer({ALL: ADDED_UP} | places if places else {}, self._options.place or ALL)
        added = {ALL: ADDED_UP} if counts.column == ALL else {}
        self.column.offer(added | {name: name for name in counts.columns}, counts.column)
        self.cumulative.setChecked(counts.totals)
        if counts.of_new_cases or self._options.minus:
            self.totals_found.emit(counts.totals or not self._options.minus)

    def _show(self) -> None:
        data = self._data
        question = self._found if isinstance(self._found, Question) else None
        self._form.setRowVisible(
            self.answer, question is not None and len(question.asked.choices) > len(question.readings)
        )
        for choice in (self.place, self.column):
            self._form.setRowVisible(choice, bool(data and self._path) and choice.count() > 1)
        self.minus.setEnabled(bool(data and self._path))
        self.restate.setEnabled(self._path is not None)
        self.cumulative.setEnabled(bool(data))
        self.cumulative.setVisible(question is None)
        self._chart.show_figure(_plot(data, "Count"))
        self._show_readings(question.readings if question else {})
        self.state.setToolTip(tip("\n".join(data.get("notes", ()))))
        if question:
            self.answer.offer({"": "…"} | {words: words for words in question.asked.choices})
            self.state.setText(question.asked.message)
        elif data:
            less = "".join(f", less {Path(name).name}" for name in self._options.minus)
            source = f" from {self._path.name}{less}" if self._path else ""
            count = sum(value is not None for value in data["values"])
            self.state.setText(" ".join([f"{counted(count, 'count')}{source}.", *data["notes"][:3]]))
        else:
            self.state.setText("Load a table of dates and counts, or a list with a row for each case.")

    def _show_readings(self, readings: dict[str, Counts]) -> None:
        clear(self._readings)
        for k, (words, counts) in enumerate(readings.items()):
            keys = counts.keys(counts.totals)
            if counts.totals:  # as they would be fitted
                keys["values"] = np.diff(np.array(keys["values"], float), prepend=0)
            chart = LineChart()
            chart.setMinimumSize(120, 120)
            chart.show_figure(_plot(keys, "New cases" if counts.totals else "Count"))
            choose = button(words[:28], partial(self._answer, words), help=words)
            self._readings.addLayout(column(chart, choose, spacing=2), *(divmod(k, 2) if len(readings) > 2 else (k, 0)))
        self._plots.setCurrentIndex(1 if readings else 0)


def _plot(keys: dict[str, Any], y_label: str) -> Plot:
    times, values = (np.array(keys.get(key, ()), float) for key in ("times", "values"))
    lines = (Line("", times, values, 1, "points"),) if keys else ()
    x_label = f"Days after {keys['origin']}" if keys.get("origin") else "Time"
    return Plot(title="Counts", tab=Tab.FIT, x_label=x_label, y_label=y_label, lines=lines)


def _counts_or_question(path: Path, options: CountsOptions, job: Job) -> Counts | Question:
    try:
        return read_counts(path, options)
    except Ambiguous as asked:
        answers = list(asked.choices)
        if len(answers) > MOST_PLOTS:  # the last adds all up
            answers = [*answers[: MOST_PLOTS - 1], answers[-1]]
        readings = {words: _likeliest(path, options.stating(asked.key, asked.choices[words]), job) for words in answers}
        return Question(asked, {words: counts for words, counts in readings.items() if counts})


def _likeliest(path: Path, options: CountsOptions, job: Job) -> Counts | None:
    """For a plot, any further questions get their first answers."""
    for _ in range(4):
        job.check()
        try:
            return read_counts(path, options)
        except Ambiguous as asked:
            if not asked.choices:
                break
            options = options.stating(asked.key, next(iter(asked.choices.values())))
        except InputError:
            break
    return None
