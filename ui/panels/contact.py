"""The contact model's panel."""

from contagraph.ui.panels.condense import CondensingPanel


class ContactPanel(CondensingPanel):
    def wanted(self, key: str) -> bool:
        model = self.document.study.model
        needs = {
            "p": model.value("lambda") is None,
            "runs": "stochastic" in model.methods,
            "protect": model.value("risk"),
        }
        return bool(needs.get(key, True))
