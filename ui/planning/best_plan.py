"""The search for the best plan, as the simple view shows it: cases against cost, and the winner in sentences."""

from typing import Any

from PySide6.QtWidgets import QFrame

from contagraph.document import Document, Status
from contagraph.engine.analysis.advice.answer import CASES_AGAINST_COST
from contagraph.engine.base.offer import Offer
from contagraph.engine.base.wording import rounded
from contagraph.engine.disease.measures import measure_of_its_kind
from contagraph.engine.results.curves import costs_in_words
from contagraph.engine.results.figures import Plot
from contagraph.planning.people import place_of
from contagraph.planning.search import sureness
from contagraph.ui.kit.help import explained_in
from contagraph.ui.kit.view_state import View
from contagraph.ui.kit.widgets import STRETCH, button, column, frame, label, row, scrolled
from contagraph.ui.page.figure_tabs import FigureTabs
from contagraph.ui.planning.answer import LargeNumber, Problems
from contagraph.ui.planning.best_plan_dialog import SEARCH


@explained_in("flu-in-my-school.md#4-find-the-best-plan")
class BestPlan(QFrame):
    def __init__(self, document: Document, view: View) -> None:
        super().__init__()
        self.setProperty("role", "paper")
        self._document = document
        self._winner: Offer | None = None
        self._second: Offer | None = None
        self.chart = FigureTabs(document, view, bare=True, only=CASES_AGAINST_COST)
        self.heading = label(role="step")
        self.measures = label()
        self._plan = frame(column(self.measures, margin=12), "chosen")
        self.cases = LargeNumber()
        self.days = LargeNumber()
        self._figures = frame(column(label("On average", "heading"), row(self.cases, self.days, spacing=12), spacing=0))
        self.words = label()
        self.sureness = label(role="muted")
        self.use = button(
            "Use this plan", lambda: self._use(self._winner), "primary", "Watch it play out, change it, or print it."
        )
        self.use.setMinimumHeight(34)
        self.use_second = button("Use the runner-up", lambda: self._use(self._second))
        self.use_second.setMinimumHeight(30)
        self.back = button("Back to the outbreak", self._leave, "link")

        hint = label("Each point is a plan, and lower is better. Click any point to use that plan.", "muted")
        left = column(Problems(document), label(CASES_AGAINST_COST, "heading"), self.chart, hint, margin=12)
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
        document, result = self._document, self._document.result
        running = document.status is Status.RUNNING
        advice = result.summary.get("advice") if result else None
        plot = next((each for each in result.figures if each.title == CASES_AGAINST_COST), None) if result else None
        self._winner = plot.buttons[0] if plot and plot.buttons and advice else None
        second = advice.get("runner_up") if advice else None
        self._second = _offer_of(plot, second["measures"]) if second and isinstance(plot, Plot) else None
        self.use_second.setVisible(self._second is not None)
        self.use.setEnabled(self._winner is not None)
        for widget in (self._plan, self._figures, self.words, self.sureness):
            widget.setVisible(bool(advice))
        if not advice:
            self.heading.setText("Trying the plans…" if running else "No plan yet")
            return
        self.heading.setText(
            "The best plan" if advice["within_budget"] else "No plan keeps to the budget. The nearest:"
        )
        sentences = [measure_of_its_kind(keys).sentence for keys in advice["measures"]]
        self.measures.setText("\n\n".join(sentences) or "Do nothing: all else costs more than the budget allows.")
        people = len(document.network)
        self.cases.show_mean(advice["attack_rate"] * people, None, f"of {people:,} catch it")
        self.days.show_mean(advice["absent_days"], None, f"{place_of(document.network).days} missed")
        words = [f"If nothing is done, {rounded(advice['nothing']['attack_rate'] * people)} catch it."]
        if costs := costs_in_words({**advice, "absent_days": 0}):
            words.insert(0, f"It takes {costs}.")
        if second:
            name = ", ".join(measure_of_its_kind(keys).brief for keys in second["measures"]) or "doing nothing"
            cases, days = rounded(second["attack_rate"] * people), rounded(second["absent_days"])
            words.append(f"With the runner-up ({name}), {cases} do, and {days} days are missed.")
            if second["more_infections"]["low"] <= 0:
                words.append("In cases the two cannot be told apart, so take whichever is easier.")
        self.words.setText(" ".join(words))
        self.sureness.setText("Checking how sure that is…" if running else " ".join(sureness(advice)))

    def _use(self, plan: Offer | None) -> None:
        if plan:
            self._document.accept(plan)

    def _leave(self) -> None:
        """Undoing the search also brings back the measures that it varied."""
        document = self._document
        while document.study.advice and document.undo.undoText() == SEARCH:
            document.undo.undo()
        document.edit("Stop looking for a plan", document.study.edited({"advice": None}))


def _offer_of(plot: Plot, measures: list[dict[str, Any]]) -> Offer | None:
    wanted = tuple(map(measure_of_its_kind, measures))
    return next((offer for line in plot.lines for offer in line.offers if offer.model["measures"] == wanted), None)
