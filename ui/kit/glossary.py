"""The field's words, explained to whoever rests the pointer on them."""

import re

from PySide6.QtCore import QEvent, QObject, QPoint
from PySide6.QtGui import QHelpEvent
from PySide6.QtWidgets import QAbstractButton, QComboBox, QHeaderView, QLabel, QTabBar, QToolTip, QWidget

from contagraph.ui.kit.widgets import tip

TERMS = {  # a pattern, and what the word means
    r"\bR[₀0]\b": "R₀: how many others one case infects, if nobody is immune and nothing is done.",
    r"dangerosity|spread from (here|the group)": "Dangerosity: the share of everyone who catch it, if it starts here.",
    r"\brms\b": "rms, or root mean square: the typical size of an error, in which large errors count for more.",
    r"\bsweeps?\b": "Sweep: the same study run again and again, with one or two settings varied.",
    r"\bforce ?\(": "force(I): the share who are infected, among those whom a person meets.",
    r"message passing": "Message passing: a formula that estimates the average of the random runs, and is quicker.",
    r"attack rate": "Attack rate: the share of people who catch it at some time.",
    r"\bsusceptible": "Susceptible: able to catch it.",
    r"random runs?\b": "Random run: one outbreak, in which each infection happens by chance.",
    r"\bSE?IRS?\b": "S, E, I, R: can catch it; infected but not yet contagious; contagious; and recovered.",
    r"\bmedian\b": "Median: the middle one. Half of the outbreaks lie above it, and half below.",
    r"herd immunity": "Herd immunity: so many are immune that each case infects fewer than one other.",
    r"\bendemic": "Endemic: it stays for good, at a steady level.",
    r"\blaten(t|cy)\b": "Latent: infected, but not yet contagious.",
    r"\bpoints (more|fewer|typically)": "Points: a difference of percentages. From 20% to 25% is 5 points.",
    r"\bnodes?\b": "Node: one circle of the network, such as a person, a town or a room.",
    r"× 10⁻": "× 10⁻⁹ means “divided by a 1 with 9 zeros”: a very small number.",
}


def meanings(text: str) -> list[str]:
    """Of the terms that are in a text.

    >>> meanings("Typical (rms)")[0][:25], meanings("The forms")
    ('rms, or root mean square:', [])
    """
    return [meaning for pattern, meaning in TERMS.items() if re.search(pattern, text, re.IGNORECASE)]


class Glossary(QObject):
    """For a whole window. Qt hands it the pointer's rest wherever a widget has no tooltip of its own.

    Making one is enough: the window owns it.
    """

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        window.installEventFilter(self)

    def eventFilter(self, window: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.ToolTip or not isinstance(event, QHelpEvent) or not isinstance(window, QWidget):
            return False
        widget = window.childAt(event.pos())
        if not widget or not (found := meanings(_words_at(widget, event.globalPos()))):
            return False
        QToolTip.showText(event.globalPos(), tip("\n\n".join(found)), widget)
        return True


def _words_at(widget: QWidget, point: QPoint) -> str:
    inside = widget.mapFromGlobal(point)
    owner = widget.parentWidget()  # a table and a chart are drawn on a child of theirs
    if isinstance(widget, QLabel | QAbstractButton):
        return widget.text()
    if isinstance(widget, QComboBox):
        return widget.currentText()
    if isinstance(widget, QTabBar):
        return widget.tabText(widget.tabAt(inside))
    if isinstance(owner, QHeaderView):
        return str(owner.model().headerData(owner.logicalIndexAt(inside), owner.orientation()))
    return owner.accessibleDescription() if owner else ""
