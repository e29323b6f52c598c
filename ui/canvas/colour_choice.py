"""Above the canvas: what the colours show."""

from PySide6.QtWidgets import QSizePolicy

from contagraph.document import Document
from contagraph.ui.canvas.look import BY_GROUP, playbacks, usual_map, usual_method
from contagraph.ui.kit.view_state import View
from contagraph.ui.kit.widgets import Dropdown

ONE_OUTBREAK = "state:"


class ColourChoice(Dropdown):
    """One outbreak, one method's states, the groups, or one of the result's maps. It follows the result and the view.

    Its keys are "state:" and a value of `View.method`, or "map:" and a value of `View.colouring`.
    """

    def __init__(self, document: Document, view: View) -> None:
        super().__init__("Colour by", help="What the colours of the nodes show.")
        self._document = document
        self._view = view
        self.setMinimumContentsLength(4)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setMaximumWidth(270)
        self.on_choice(self._choose)
        document.result_changed.connect(self._refresh)
        view.changed.connect(self._refresh)
        self._refresh()

    def _choose(self, key: str) -> None:
        """The usual method is stored as no choice at all, so that folding can still switch to the groups' own model."""
        kind, _, name = key.partition(":")
        result = self._document.result
        usual = name == usual_method(result) and not self._view.folded and not (result and result.outbreak)
        if kind == "state":
            self._view.set(colouring="", method="" if usual else name)
        else:
            self._view.set(colouring=name)

    def _refresh(self) -> None:
        result = self._document.result
        view = self._view
        played = playbacks(result)
        options = {ONE_OUTBREAK: "One outbreak"} if result and result.outbreak else {}
        options |= {f"state:{name}": f"State: {result.methods[name].label}" for name in played if result}
        options |= {f"map:{BY_GROUP}": "Group"} | {f"map:{name}": name for name in (result.maps if result else ())}
        usual = "condensed" if view.folded and "condensed" in played else usual_method(result)
        chosen = (f"map:{view.colouring or usual_map(result)}", f"state:{view.method}", ONE_OUTBREAK, f"state:{usual}")
        self.offer(options, next((key for key in chosen if key in options), ""))
