"""The table of panels, one line for each model."""

import pkgutil

from contagraph.document import Document
from contagraph.ui.workbench.models.panel import ModelPanel

PANELS = {
    "contact": "contagraph.ui.workbench.models.contact:ContactPanel",
    "resistive": "contagraph.ui.workbench.models.resistive:ResistivePanel",
    "communities": "contagraph.ui.workbench.models.communities:CommunitiesPanel",
    "rooms": "contagraph.ui.workbench.models.rooms:RoomsPanel",
    "timetable": "contagraph.ui.workbench.models.timetable:TimetablePanel",
    "reduction": "contagraph.ui.workbench.models.reduction:ReductionPanel",
}


def panel_for(document: Document) -> ModelPanel:
    panel: ModelPanel = pkgutil.resolve_name(PANELS[document.study.model.kind])(document)
    return panel
