"""Which groups a model is condensed on: the painted ones, or ones that it finds."""

from collections.abc import Mapping
from dataclasses import replace
from typing import ClassVar

from contagraph.document import Document, Status
from contagraph.engine.grouping.ways import BEST, WITHIN, Search
from contagraph.engine.models.condensable import Condensable
from contagraph.ui.forms.editors import Editor
from contagraph.ui.kit.numbers import NumberField
from contagraph.ui.kit.widgets import Dropdown, button, column, label
from contagraph.ui.workbench.models.panel import MakeEditor, ModelPanel

WAYS = {
    "groups": "The groups as painted",
    "exact": "Exact groups, that lose nothing",
    "best": "The best so many groups",
    "within": "The fewest within an error",
}


class CondenseEditor(Editor):
    """A search for groups begins with as many as are painted, from 5 to 20, or with an error of 3 points."""

    def __init__(self, document: Document, key: str) -> None:
        super().__init__(document, key)
        self.declared = replace(self.declared, label="The groups used")
        self.way = Dropdown(
            "Groups to use", help="Found groups are sought anew for each run, and leave yours as they are."
        )
        self.way.on_choice(self._choose)
        self.best = NumberField(BEST, lambda value, merge: self.set_value({"best": value}, merge))
        self.within = NumberField(WITHIN, lambda value, merge: self.set_value({"within": value}, merge))
        self.keep = button("Keep the groups found", self._keep, "link", "Make them the painted groups.")
        self.setLayout(column(label("Groups to use"), self.way, self.best, self.within, self.keep, spacing=2))
        document.result_changed.connect(self._follow_result)

    @property
    def _search(self) -> Search | None:
        """What the groups are sought by, if they are."""
        return self.value if isinstance(self.value, Search) else None

    @property
    def _chosen(self) -> str:
        """A key of WAYS."""
        if search := self._search:
            return "best" if search.best else "within"
        return str(self.value)

    def _choose(self, way: str) -> None:
        first = {"best": {"best": min(max(len(self.document.network.group_names), 5), 20)}, "within": {"within": 0.03}}
        if way != self._chosen:
            self.set_value(first.get(way, way))

    def _keep(self) -> None:
        model = self.document.study.model
        result = self.document.result
        if isinstance(model, Condensable) and result:
            self.document.accept(model.regrouping(self.document.network, result.network.partition, self.keep.text()))

    def _follow_result(self) -> None:
        self.keep.setEnabled(self.document.status is Status.DONE)

    def show_value(self) -> None:
        self.way.offer(WAYS, self._chosen)
        search = self._search
        self.best.setVisible(self._chosen == "best")
        self.best.show_value(search.best if search else None)
        self.within.setVisible(self._chosen == "within")
        self.within.show_value(search.within if search else None)
        self.keep.setVisible(self._chosen != "groups")
        self._follow_result()


class CondensingPanel(ModelPanel):
    EDITORS: ClassVar[Mapping[str, MakeEditor | None]] = {"condense": CondenseEditor}
    LAST = ("tradeoff", "methods", "condense", "changes")
