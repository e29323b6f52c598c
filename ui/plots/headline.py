"""The one figure that answers a study, and the approximations that stand behind it."""

from typing import NamedTuple

from PySide6.QtWidgets import QFrame

from contagraph.document import Document
from contagraph.engine.base.wording import percent, rounded
from contagraph.engine.results.approximations import APPROXIMATIONS, FEWEST_COUNTED
from contagraph.engine.results.result import Result
from contagraph.ui.kit.widgets import column, label, row


class Headline(NamedTuple):
    figure: str  # "34 of 242"
    amount: str  # "34": the part of the figure that an edit can change
    meaning: str  # "catch it on average (14%)"
    source: str  # "Random runs"
    others: str  # "Approximations: People 75% · Groups 80%"


def attack_rates(result: Result | None) -> dict[str, float]:
    """The share ever infected by each method that has one, the truest first."""
    if result is None:
        return {}
    found = result.summary.get("fit", result.summary).get("methods", {})  # after a fit, the run at its estimates
    names = sorted(result.methods, key=lambda name: name != result.headline)
    return {name: rate for name in names if (rate := found.get(name, {}).get("attack_rate")) is not None}


def headline_of(result: Result | None) -> Headline | None:
    """In the same numbers as the result's words: a count where the nodes are enough single people."""
    rates = attack_rates(result)
    if result is None or not rates:
        return None
    (truest, rate), *rest = rates.items()
    curves = result.methods[truest]
    people = len(result.network)
    averaged = truest == "exact" or (curves.sample is not None and len(curves.sample.outcomes["cases"]) > 1)
    figure = amount = percent(rate)
    meaning = "catch it on average" if averaged else "catch it"
    if result.shares and people >= FEWEST_COUNTED:
        amount = rounded(rate * people)
        figure = f"{amount} of {people:,}"
        meaning = f"{meaning} ({percent(rate)})"
    source = f"By {APPROXIMATIONS[truest]}, an approximation" if truest in APPROXIMATIONS else curves.label
    others = " · ".join(f"{result.methods[name].label} {percent(share)}" for name, share in rest)
    if others:
        others = f"{'Approximations' if result.headline else 'Other methods'}: {others}"
    return Headline(figure, amount, meaning, source, others)


class AttackRates(QFrame):
    """How many catch it: the truest answer in large figures, and the approximations in small.

    It follows the document's result by itself, and folds to no height where that has no attack rate.
    """

    def __init__(self, document: Document, with_others: bool = True) -> None:
        super().__init__()
        self._document = document
        self._with_others = with_others
        self.figure = label(role="title", wrap=False)
        self.meaning = label()
        self.source = label(role="muted")
        self.others = label(role="muted")
        top = row(self.figure, column(self.meaning, self.source, spacing=0), spacing=10)
        top.setStretch(1, 1)
        self.setLayout(column(top, self.others, spacing=2))
        document.result_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        headline = headline_of(self._document.result)
        self.setMaximumHeight(1000 if headline else 0)
        figure, _, meaning, source, others = headline or ("", "", "", "", "")
        before = headline_of(self._document.previous)
        if before and before.source == source and before.figure != figure:
            source += f" · was {before.amount}"
        self.figure.setText(figure)
        self.meaning.setText(meaning)
        self.source.setText(source)
        self.others.setText(others)
        self.others.setVisible(bool(others) and self._with_others)
