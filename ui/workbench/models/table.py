"""The table of panels, one line for each model."""

from contagraph.engine.models.communities.settings import Communities
from contagraph.engine.models.contact.settings import Contact
from contagraph.engine.models.interface import Model
from contagraph.engine.models.reduction.settings import Reduction
from contagraph.engine.models.resistive.settings import Resistive
from contagraph.engine.models.rooms.settings import Rooms
from contagraph.engine.models.timetable.settings import Timetable
from contagraph.ui.workbench.models.communities import CommunitiesPanel
from contagraph.ui.workbench.models.contact import ContactPanel
from contagraph.ui.workbench.models.panel import ModelPanel
from contagraph.ui.workbench.models.reduction import ReductionPanel
from contagraph.ui.workbench.models.resistive import ResistivePanel
from contagraph.ui.workbench.models.rooms import RoomsPanel
from contagraph.ui.workbench.models.timetable import TimetablePanel

PANELS: dict[type[Model], type[ModelPanel]] = {
    Contact: ContactPanel,
    Resistive: ResistivePanel,
    Communities: CommunitiesPanel,
    Rooms: RoomsPanel,
    Timetable: TimetablePanel,
    Reduction: ReductionPanel,
}
