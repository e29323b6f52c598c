"""One flow of a disease as a row: its two ends, and its rate with any mistake marked where it stands."""

from collections.abc import Callable

from PySide6.QtCore import QPointF, Signal
from PySide6.QtGui import QFontMetricsF, QPainter, QPaintEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from contagraph.engine.disease.formulas.draft import DiseaseDraft, DraftFlow
from contagraph.ui.kit import theme
from contagraph.ui.kit.widgets import Dropdown, button, column, describe, icon_button, label, row

FORMULA_HELP = (
    "People per unit of time. Use compartments, parameters, N and t, with + - * / ^ and brackets.\n"
    "force(I) is the share infected among those met; mix(I) sums over contacts, and total(N) over all communities.\n"
    "Also exp, log, sqrt, sin, cos, min, max, pi, and tests such as (t > 30), which are 1 or 0."
)


class FormulaEdit(QLineEdit):
    """It underlines a mistake with a wave. The text may be scrolled, so places are measured from the cursor."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.wrong: tuple[int, int] | None = None  # the characters to mark
        self.setCursorPosition(0)
        describe(self, "Rate", FORMULA_HELP)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.wrong is None:
            return
        metrics = QFontMetricsF(self.font())
        at, start, end = (metrics.horizontalAdvance(self.text()[:n]) for n in (self.cursorPosition(), *self.wrong))
        left = self.cursorRect().center().x() + 1 + start - at
        base = self.height() - 4
        wave = [QPointF(left + x, base - (x & 2)) for x in range(0, max(round(end - start), 6) + 1, 2)]
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(theme.pen(theme.current().error, 1.4))
            painter.drawPolyline(wave)


class FlowRow(QWidget):
    """It writes each keystroke into its flow of the draft, and emits `edited`. The dialog then has every row `check`
    itself.
    """

    edited = Signal()

    def __init__(self, draft: DiseaseDraft, flow: DraftFlow, remove: Callable[[DraftFlow], object]) -> None:
        super().__init__()
        self.draft = draft
        self.flow = flow
        self.source = Dropdown("From")
        self.target = Dropdown("To")
        self.rate = FormulaEdit(flow.rate)
        names = {name: name for name in draft.compartments}
        self.source.offer(names | {"": "birth"}, flow.source or "")
        self.target.offer(names | {"": "death"}, flow.target or "")
        self.problem = label(role="error")
        self.declare = button("", self._declare, "link")
        line = row(
            self.source,
            label("→", wrap=False),
            self.target,
            self.rate,
            icon_button("close", "Remove this flow", lambda: remove(flow)),
        )
        line.setStretch(3, 1)
        below = row(self.problem, self.declare)
        below.setStretch(0, 1)
        self.setLayout(column(line, below, spacing=0))
        for signal in (self.source.activated, self.target.activated, self.rate.textEdited):
            signal.connect(self._read)

    def _read(self) -> None:
        flow = self.flow
        flow.source = self.source.currentData() or None
        flow.target = self.target.currentData() or None
        flow.rate = self.rate.text()
        self.edited.emit()

    def _declare(self) -> None:
        if name := self.draft.unknown_name(self.flow):
            self.draft.add_parameter(name)
            self.edited.emit()

    def check(self) -> bool:
        """Mark what is wrong. True if nothing is."""
        mistake = self.draft.mistake(self.flow)
        name = self.draft.unknown_name(self.flow)
        ends = "The two ends must differ." if self.flow.source == self.flow.target else ""
        self.rate.wrong = (mistake.start, mistake.end) if mistake else None
        self.rate.update()
        self.problem.setText(mistake.cause if mistake else ends)
        self.problem.setVisible(bool(mistake or ends))
        self.declare.setText(f"Make {name} a parameter")
        self.declare.setVisible(name is not None)
        return not (mistake or ends)
