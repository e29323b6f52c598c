"""`contagraph --screenshot`: the window with a study that has run to its end, saved as a picture."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer

from contagraph.document import Status
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.output import replacing
from contagraph.engine.study.files import load_study
from contagraph.engine.study.study import Study
from contagraph.ui.shell.window import Window


def photograph(window: Window, path: Path | None, out: Path) -> None:
    """No dialog is shown: a network file is read as guessed, and a fault is raised."""
    from contagraph.engine.formats.networks.import_request import Request, fulfil
    from contagraph.engine.formats.networks.network_reader import is_roster, is_study
    from contagraph.engine.network.layout import laid_out
    from contagraph.planning.people import with_contacts
    from contagraph.planning.situation import first_study
    from contagraph.ui.canvas.look import telling_time
    from contagraph.ui.kit.images import png

    window.resize(1280, 720)
    window.show()
    document = window.document
    if path:
        if is_study(path):
            study = load_study(path)
        elif is_roster(path):
            study = first_study(with_contacts(path, "primary school"), path.stem)
        else:
            reading = fulfil(Request(path))
            if (network := reading.network) is None:
                raise InputError(str(reading.error))
            study = Study(title=path.stem, network=network, model=document.study.model.starter(network))
        window.pages.open_study(study.with_network(laid_out(study.network)))
        document.run()
        wait_until(lambda: document.status is not Status.RUNNING)
        if document.problem:
            raise InputError(f"{path.name}: {document.problem}")
        window.view.set(time=telling_time(document.result))
    wait_until(lambda: True, at_least_ms=300)
    with replacing(out) as file:
        file.write(png(window.grab().toImage()))
    window.autosave.close()


def wait_until(condition: Callable[[], bool], at_least_ms: int = 10) -> None:
    """Let the window work. The condition is looked at every `at_least_ms`, and not before."""
    loop = QEventLoop()
    timer = QTimer(interval=at_least_ms)
    timer.timeout.connect(lambda: loop.quit() if condition() else None)
    timer.start()
    loop.exec()
