"""The choice of a disease for any model that takes stages: a named one, or one of the model's own plain ones."""

from collections.abc import Mapping
from typing import Any, ClassVar

from contagraph.document import Document
from contagraph.engine.disease.named import NamedDisease, named_diseases
from contagraph.engine.disease.stages import StagedDisease
from contagraph.engine.models.staged import TakesStages
from contagraph.ui.forms.editors import Editor
from contagraph.ui.kit.prompts import open_dialog
from contagraph.ui.kit.widgets import Dropdown, button, column, label, row

OWN = "own"


class DiseaseChoice(Editor):
    """The editor of a model's "disease", with the buttons that open its stages and its sources.

    A subclass says which plain diseases there are, and how to make room for a named one's outbreak.
    """

    PLAIN: ClassVar[Mapping[str, str]]

    def __init__(self, document: Document, key: str) -> None:
        super().__init__(document, key)
        self.preset = Dropdown("Disease", help="A real disease by its name, or a plain one whose rates you set.")
        self.preset.on_choice(self.choose)
        self.about = label(role="muted")
        self.stages = button("Stages…", self._edit_stages, help="How long each stage lasts, and what it does.")
        self.sources = button("Where its numbers come from…", self._show_sources, "link")
        self.top = row(self.preset, self.stages, spacing=4)
        self.top.setStretch(0, 1)
        self.body = column(
            column(label("Disease", "heading"), self.top, self.about, self.sources, spacing=3), spacing=7
        )
        self.setLayout(self.body)

    @property
    def model(self) -> TakesStages:
        return self.document.model_as(TakesStages)

    @property
    def staged(self) -> StagedDisease | None:
        return self.model.staged

    @property
    def has_stages(self) -> bool:
        return self.staged is not None

    def _edit_stages(self) -> None:
        from contagraph.ui.disease.stages import StagesDialog

        open_dialog(StagesDialog, self, self.document)

    def _show_sources(self) -> None:
        from contagraph.ui.disease.evidence import EvidenceDialog

        if self.staged and self.staged.named:
            open_dialog(EvidenceDialog, self, self.staged.named)

    def plain_disease(self, name: str) -> Any:
        """The value of "disease" for one of PLAIN."""
        raise NotImplementedError

    def plain_name(self) -> str:
        """Which of PLAIN the model has, where it has no stages."""
        raise NotImplementedError

    def lengthened(self, disease: NamedDisease) -> dict[str, Any]:
        """The edit that lets the run last as long as this disease's outbreaks do."""
        raise NotImplementedError

    def choose(self, name: str) -> None:
        if name == OWN:
            return
        named = named_diseases().get(name)
        study = self.document.study
        disease, longer = (name, self.lengthened(named)) if named else (self.plain_disease(name), {})
        self.document.edit("Change the disease", lambda: study.with_model(self.model.switched_to(disease) | longer))

    def show_value(self) -> None:
        staged = self.staged
        chosen = staged.preset or OWN if staged else self.plain_name()
        own = {OWN: (staged and staged.name) or "Your own"} if chosen == OWN else {}
        named = {name: disease.name for name, disease in named_diseases().items()}
        if staged and staged.named and (staged.stages or staged.groups):
            named[chosen] += ", changed"
        self.preset.offer({**named, **self.PLAIN, **own}, chosen)
        self.stages.setVisible(self.has_stages)
        self.about.setText(staged.named.about if staged and staged.named else "")
        for widget in (self.about, self.sources):
            widget.setVisible(bool(self.about.text()))


def wants_strength(model: TakesStages, key: str) -> bool:
    """Whether to show the editor of "R0", the rate or "immune_share": any that is in use, and those for stages."""
    return model.value(key) is not None or (key != model.RATE and model.staged is not None)
