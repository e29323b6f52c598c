"""The timetable model's panel."""

from collections.abc import Mapping
from typing import Any, ClassVar

from contagraph.document import Document
from contagraph.engine.base.wording import counted
from contagraph.engine.disease.named import NamedDisease
from contagraph.engine.models.timetable.lessons import days_of
from contagraph.engine.models.timetable.settings import Timetable
from contagraph.ui.disease.choice import DiseaseChoice, wants_strength
from contagraph.ui.forms.editors import Editor
from contagraph.ui.kit.help import explained_in
from contagraph.ui.kit.prompts import open_dialog
from contagraph.ui.kit.widgets import button, column, label
from contagraph.ui.workbench.models.panel import MakeEditor, ModelPanel


class LessonsEditor(Editor):
    def __init__(self, document: Document, key: str) -> None:
        super().__init__(document, key)
        self._count = label(role="muted")
        self.edit = button("Edit or import the timetable…", self._edit)
        self.search = button("Find a safer timetable", self._search, help="Try room swaps and staggered breaks.")
        self.setLayout(column(self._count, self.edit, self.search, spacing=4))

    def show_value(self) -> None:
        lessons = self.value
        groups = self.document.model_as(Timetable).sizes
        counts = {"lesson": len(lessons), "group": len(groups), "day": len(days_of(lessons))}
        text = ", ".join(counted(count, word) for word, count in counts.items())
        self._count.setText(text if lessons else "Draw rooms and corridors, then enter the lessons.")
        self.search.setEnabled(bool(lessons))

    def _edit(self) -> None:
        from contagraph.ui.workbench.models.timetable_dialog import TimetableDialog

        open_dialog(TimetableDialog, self, self.document)

    def _search(self) -> None:
        self.document.set_model("Find a safer timetable", {"safer": True})
        self.document.run()


class TimetableDiseaseEditor(DiseaseChoice):
    PLAIN: ClassVar = {"SIR": "SIR: infected, then immune"}

    def plain_disease(self, name: str) -> None:
        return None

    def plain_name(self) -> str:
        return "SIR"

    def lengthened(self, disease: NamedDisease) -> dict[str, Any]:
        return {"steps": max(self.document.model_as(Timetable).steps, disease.days)}


@explained_in("model-a-building.md")
class TimetablePanel(ModelPanel):
    EDITORS: ClassVar[Mapping[str, MakeEditor | None]] = {"lessons": LessonsEditor, "disease": TimetableDiseaseEditor}
    GROUPS = False

    def wanted(self, key: str) -> bool:
        model = self.document.model_as(Timetable)
        if key in ("R0", "lambda", "immune_share"):
            return wants_strength(model, key)
        return key != "gamma" or model.disease is None
