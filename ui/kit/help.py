"""F1: which page of the manual tells of the widget in use."""

import pkgutil
from typing import Any

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QWidget

# By the names of classes, so that nothing has to be imported. The widget nearest to the keyboard's focus wins.
PAGES = {
    "SimpleView": "flu-in-my-school.md",
    "ClassListDialog": "flu-in-my-school.md#1-who-is-there",
    "BestPlanDialog": "flu-in-my-school.md#4-find-the-best-plan",
    "BestPlan": "flu-in-my-school.md#4-find-the-best-plan",
    "HandoutDialog": "flu-in-my-school.md#5-hand-it-over",
    "DiseaseSettings": "diseases.md",
    "EvidenceDialog": "diseases.md",
    "MeasuresEditor": "measures.md",
    "Workbench": "draw.md",
    "NetworkTable": "draw.md",
    "Timeline": "watch.md",
    "FigureTabs": "watch.md#read-the-plots",
    "LessonPanel": "lessons.md",
    "LessonMaker": "lessons.md#make-your-own",
    "ChallengeRounds": "challenges.md",
    "ImportDialog": "open.md",
    "GenerateDialog": "generators.md",
    "StagesDialog": "change-the-disease.md",
    "DiseaseDialog": "change-the-disease.md#draw-your-own-equations",
    "GroupsPanel": "groups.md",
    "SuggestDialog": "groups.md#finding-groups",
    "ScenariosDialog": "compare.md",
    "SweepDialog": "compare.md#try-many-values",
    "FitDialog": "fit-and-forecast.md",
    "ClusterDialog": "command.md#other-machines",
    "TimetableDialog": "model-a-building.md",
    "ContactPanel": "contact.md",
    "CommunitiesPanel": "model-towns.md",
    "RoomsPanel": "model-a-building.md#let-people-wander",
    "TimetablePanel": "model-a-building.md",
    "ResistivePanel": "resistive.md",
    "ReductionPanel": "reduction.md",
}
FIRST_PAGE = "index.md"


def page_for(widget: QWidget | None) -> str:
    while widget is not None:
        if page := PAGES.get(type(widget).__name__):
            return page
        widget = widget.parentWidget()
    return FIRST_PAGE


def show_help(window: QWidget) -> None:
    """Open the manual beside a window or a dialog, which stays usable."""
    viewer = pkgutil.resolve_name("contagraph.ui.kit.manual:ManualDialog")
    page = page_for(QApplication.focusWidget() or window)
    already_open = (child for child in window.children() if type(child) is viewer)
    manual: Any = next(already_open, None) or viewer(window)
    manual.show()
    manual.turn_to(page)
    manual.activateWindow()


def offer_help(dialog: QWidget) -> None:
    """A dialog blocks the menus, so it needs an F1 of its own."""
    QShortcut(QKeySequence("F1"), dialog).activated.connect(lambda: show_help(dialog))
