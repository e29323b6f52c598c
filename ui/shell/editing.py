"""The commands that edit the network from the menus."""

import json
from collections.abc import Callable
from dataclasses import replace
from itertools import combinations, permutations
from pathlib import Path

import numpy as np
from PySide6.QtCore import QMimeData
from PySide6.QtWidgets import QApplication

from contagraph.engine.base import limits
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.output import spreadsheet_cell
from contagraph.engine.formats.options import ReadOptions
from contagraph.engine.network import edit
from contagraph.engine.network.network import Network
from contagraph.engine.study.network_json import network_from_json, network_to_json
from contagraph.engine.study.study import Study
from contagraph.ui.kit.numbers import parse_number
from contagraph.ui.kit.prompts import ask_text, file_to_open, open_dialog, tell
from contagraph.ui.kit.waiting import wait_for
from contagraph.ui.shell.pages import Pages
from contagraph.ui.workbench.groups import add_group, rename_group

MIME = "application/x-contagraph-network"
MOST_LINKED = 1000  # nodes that one command links all to all


class Editing:
    """The window makes one. Each command is one undo step, and the menus offer it only where it can be done.

    `begin_study` takes a network and a title, for when no study is open. `plan_if_roster` takes over a file or a text
    that lists people and not links, and says whether it did.
    """

    def __init__(
        self, pages: Pages, begin_study: Callable[[Network, str], object], plan_if_roster: Callable[[Path | str], bool]
    ) -> None:
        self._pages = pages
        self._document = pages.document
        self._view = pages.view
        self._begin_study = begin_study
        self._plan_if_roster = plan_if_roster

    def copy(self) -> None:
        """As a network for this program, and as a list of links for a spreadsheet."""
        network = self._document.shown_network
        part = network_to_json(edit.keep_nodes(network, np.isin(np.arange(len(network)), self._view.selection)))
        rows = [("source", "target", "weight"), *(link[:3] for link in part["links"])]
        data = QMimeData()
        data.setData(MIME, json.dumps(part).encode())
        data.setText("\n".join("\t".join(str(spreadsheet_cell(cell)) for cell in row) for row in rows))
        QApplication.clipboard().setMimeData(data)

    def release_clipboard(self) -> None:
        """Leave plain text there. Qt may free what Python put on the clipboard after Python has ended, and crash."""
        clipboard = QApplication.clipboard()
        if (data := clipboard.mimeData()) and data.hasFormat(MIME):
            clipboard.setText(data.text())

    def cut(self) -> None:
        self.copy()
        self.delete()

    def delete(self) -> None:
        self._pages.page.canvas.remove(self._view.selection, self._view.link)

    def paste(self) -> None:
        pages = self._pages
        data = QApplication.clipboard().mimeData()
        if data and data.hasFormat(MIME):
            part = network_from_json(json.loads(bytes(data.data(MIME).data())))
        elif not data or not data.text().strip():
            tell(pages, "Paste", "There is nothing to paste. Copy some nodes, or a list of links from a spreadsheet.")
            return
        elif self._plan_if_roster(data.text()):
            return
        elif (imported := self._import(text=data.text())) is not None:
            part = imported
        else:
            return
        network = self._document.study.network
        if not pages.working or not len(network):
            self.take(part, "Pasted network")
            return
        if not np.isnan(part.positions).any():  # beside what is there, never on top of it
            gap = (
                network.positions[:, 0].max()
                - part.positions[:, 0].min()
                + 2 * pages.page.canvas.network_geometry.spacing
            )
            part = edit.move(part, part.positions + np.array([gap, 0]))
        if self._document.set_network("Paste", edit.join(network, part)):
            self._view.set(selection=np.arange(len(network), len(network) + len(part)), link=None)

    def generate(self) -> None:
        from contagraph.ui.workbench.generate import GenerateDialog

        people = self._document.network if self._pages.working else None
        if dialog := open_dialog(GenerateDialog, self._pages, people):
            self.take(dialog.network, "Generated network")

    def replace_network(self) -> None:
        path = file_to_open(self._pages, "Replace the network")
        if not path or self._plan_if_roster(path):
            return
        if (network := self._import(path)) is not None:
            self.take(network, path.stem)

    def _import(self, path: Path | None = None, text: str | None = None) -> Network | None:
        from contagraph.ui.importing.network import import_network

        return import_network(self._pages, path, text)

    def take(self, network: Network, title: str) -> None:
        """Put a new network in the open study, as one undo step; or, from the start page, begin a study with it."""
        if not self._pages.working:
            self._begin_study(network, title)
            return
        from contagraph.ui.canvas.tools import Select

        study = self._document.study

        def on_network() -> Study:
            if len(study.network):
                return study.with_network(network)
            return study.edited({"network": network, "model": study.model.starter(network)})

        self._document.edit("New network", on_network)
        self._pages.page.choose_tool(Select)
        self._pages.page.canvas.fit()

    def rename(self) -> None:
        """Whatever is selected: a link gets a weight, and a node or a folded group a name."""
        from contagraph.ui.page.network_table import rename_node

        pages = self._pages
        view = self._view
        document = self._document
        network = self._document.shown_network
        if view.link is not None:
            self._reweigh(view.link)
            return
        node = int(view.selection[0])
        if view.folded and network.group[node] >= 0:
            view.set(group=network.group_names[network.group[node]])
            rename_group(pages, document, view)
        elif (name := ask_text(pages, "Rename", "Name", network.names[node])) is not None:
            rename_node(document, node, name)

    def _reweigh(self, link: int) -> None:
        """Repeats of the link keep their proportions."""
        network = self._document.network
        study = self._document.study
        links = np.flatnonzero(edit.links_between(network, network.source[link], network.target[link]))
        total = network.weight[links].sum()
        shares = network.weight[links] / total if total else np.full(len(links), 1 / len(links))
        if (text := ask_text(self._pages, "Set the weight", study.model.WEIGHT, f"{total:.12g}")) is not None:
            self._document.edit(
                "Set a weight", lambda: study.with_network(edit.set_weight(network, links, shares * parse_number(text)))
            )

    def scale_weights(self) -> None:
        network = self._document.network
        study = self._document.study
        if (text := ask_text(self._pages, "Multiply all weights", "Factor, such as 2 or 1/60", "1")) is not None:
            links = np.arange(len(network.weight))
            self._document.edit(
                "Multiply the weights",
                lambda: study.with_network(edit.set_weight(network, links, network.weight * parse_number(text))),
            )

    def set_period(self) -> None:
        network = self._document.network
        study = self._document.study
        text = ask_text(
            self._pages,
            "Repeat stepped links",
            "Every how many steps? Leave it empty for never.",
            str(network.period or ""),
        )

        def repeating() -> Study:
            period = parse_number(text) if text else None
            if period is not None and period not in range(network.step.max() + 1, limits.STEPS + 1):
                raise InputError(f"The period is a whole number from {network.step.max() + 1} to {limits.STEPS:,}.")
            return study.with_network(replace(network, period=int(period) if period else None))

        if text is not None:
            self._document.edit("Set the period", repeating)

    def toggle_direction(self) -> None:
        network = self._document.network
        self._document.set_network("Change direction", replace(network, directed=not network.directed, generator=None))

    def link_selected(self) -> None:
        network = self._document.network
        nodes = self._view.selection.tolist()
        if len(nodes) > MOST_LINKED:
            self._pages.status.warn(f"At most {MOST_LINKED:,} nodes can be linked all to all.")
            return
        pairs = permutations(nodes, 2) if network.directed else combinations(nodes, 2)
        self._document.set_network(
            "Link the selected", edit.add_links(network, pairs, self._pages.page.canvas.usual_weight)
        )

    def select_all(self) -> None:
        self._view.set(selection=np.arange(len(self._document.network)), link=None)

    def new_group(self) -> None:
        from contagraph.ui.canvas.tools import PaintGroup

        add_group(self._document, self._view, lambda: self._pages.page.choose_tool(PaintGroup))

    def select_group(self) -> None:
        if self._view.group:
            self._view.set(selection=self._document.shown_network.members(self._view.group), link=None)

    def read_roster(self) -> None:
        from contagraph.engine.formats.networks.network_reader import with_roster

        network = self._document.network
        if not (path := file_to_open(self._pages, "A roster: a name and a group on each row")):
            return
        grouped = wait_for(self._pages, f"Reading {path.name}", lambda job: with_roster(network, path, ReadOptions()))
        if grouped is None:
            return
        self._document.regroup("Read groups", grouped)
        if notes := [note for note in grouped.notes if note not in network.notes]:
            tell(self._pages, "How the roster was read", "\n".join(notes))

    def ungroup(self) -> None:
        network = self._document.shown_network
        self._document.regroup("Remove all groups", edit.remove_groups(network, range(len(network.group_names))))

    def find(self) -> None:
        network = self._document.network
        if not (text := ask_text(self._pages, "Find by name", "A name, or part of one", "", network.names)):
            return
        part = text.casefold()
        found = (
            [network.index[text]]
            if text in network.index
            else [x for x, name in enumerate(network.names) if part in name.casefold()]
        )
        self._view.set(selection=np.array(found, int), link=None, folded=False)
        if found:
            self._pages.page.canvas.centre_on(found[0])
        else:
            self._pages.status.warn(f"No name holds “{text}”.")

    def arrange_by_groups(self) -> None:
        from contagraph.engine.network import layout

        self._pages.page.arranger.arrange(layout.by_groups)

    def arrange_by_links(self) -> None:
        from contagraph.engine.network import layout

        self._pages.page.arranger.arrange(layout.by_links)

    def arrange_in_a_circle(self) -> None:
        from contagraph.engine.network import layout

        self._pages.page.arranger.arrange(layout.in_a_circle)
