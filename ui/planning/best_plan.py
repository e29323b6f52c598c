"""The search for the best plan, as the simple view shows it: cases against cost, and the winner in sentences."""

from PySide6.QtWidgets import QFrame

from contagraph.document import Document, Status
from contagraph.engine.analysis.advice.findings import Recommendation
from contagraph.engine.results.figures import FigureId
from contagraph.planning.people import place_of
from contagraph.planning.search import beside_rivals, sureness
from contagraph.ui.kit.help import explained_in
from contagraph.ui.kit.view_state import View
from contagraph.ui.kit.widgets import STRETCH, button, column, frame, label, row, scrolled
from contagraph.ui.page.figure_tabs import FigureTabs
from contagraph.ui.planning.answer import LargeNumber, Problems
from contagraph.ui.planning.best_plan_dialog import BestPlanDialog


@explained_in("flu-in-my-school.md#4-find-the-best-plan")
class BestPlan(QFrame):
    """It takes the place of the outbreak while the study has `advice`, and follows the document's result."""

    def __init__(self, document: Document, view: View) -> None:
        super().__init__()
        self.setProperty("role", "paper")
        self._document = document
        self._found: Recommendation | None = None
        self.chart = FigureTabs(document, view, bare=True, only=FigureId.CASES_AGAINST_COST)
        self.heading = label(role="step")
        self.measures = label()
        self._plan = frame(column(self.measures, margin=12), "chosen")
        self.cases = LargeNumber()
        self.days = LargeNumber()
        self._figures = frame(column(label("On average", "heading"), row(self.cases, self.days, spacing=12), spacing=0))
        self.words = label()
        self.sureness = label(role="muted")
        self.use = button("Use this plan", self._use_winner, "primary", "Watch it play out, change it, or print it.")
        self.use.setMinimumHeight(34)
        self.use_second = button("Use the runner-up", self._use_runner_up)
        self.use_second.setMinimumHeight(30)
        self.back = button("Back to the outbreak", self._leave, "link")

        hint = label("Each point is a plan, and lower is better. Click any point to use that plan.", "muted")
        left = column(
            Problems(document), label(FigureId.CASES_AGAINST_COST.label, "heading"), self.chart, hint, margin=12
        )
        left.setStretch(2, 1)
        texts = column(self.heading, self._plan, self._figures, self.words, self.sureness, STRETCH, spacing=12)
        right = frame(
            column(
                scrolled(frame(texts, "paper")), self.use, self.use_second, row(STRETCH, self.back, STRETCH), margin=12
            )
        )
        right.setProperty("role", "side")
        right.setFixedWidth(345)
        self.setLayout(row(left, right, spacing=0))
        document.result_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        document = self._document
        running = document.status is Status.RUNNING
        self._found = found = document.result.finding(Recommendation) if document.result else None
        self.use_second.setVisible(bool(found and found.runner_up))
        self.use.setEnabled(found is not None)
        for widget in (self._plan, self._figures, self.words, self.sureness):
            widget.setVisible(found is not None)
        if found is None:
            self.heading.setText("Trying the plans…" if running else "No plan yet")
            return
        winner = found.winner
        self.heading.setText("The best plan" if winner.within_budget else "No plan keeps to the budget. The nearest:")
        sentences = [measure.sentence for measure in winner.measures]
        self.measures.setText("\n\n".join(sentences) or "Do nothing: all else costs more than the budget allows.")
        self.cases.show_mean(winner.cases, None, f"of {len(document.network):,} catch it")
        self.days.show_mean(winner.absent_days, None, f"{place_of(document.network).days} missed")
        self.words.setText(" ".join(beside_rivals(found)))
        self.sureness.setText("Checking how sure that is…" if running else " ".join(sureness(found)))

    def _use_winner(self) -> None:
        if self._found:
            self._document.accept(self._found.offer(self._found.winner))

    def _use_runner_up(self) -> None:
        if self._found and self._found.runner_up:
            self._document.accept(self._found.offer(self._found.runner_up))

    def _leave(self) -> None:
        """Undoing the search also brings back the measures that it varied."""
        document = self._document
        while document.study.advice and document.last_purpose is BestPlanDialog:
            document.undo.undo()
        document.edit("Stop looking for a plan", document.study.edited({"advice": None}))
