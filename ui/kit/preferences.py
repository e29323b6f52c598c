"""What the window remembers between launches."""

from pathlib import Path

import platformdirs
from PySide6.QtCore import QSettings

from contagraph.folders import data_folder

MOST_RECENT = 8


def settings() -> QSettings:
    return QSettings(str(data_folder() / "settings.ini"), QSettings.Format.IniFormat)


def recent_files() -> list[Path]:
    return [Path(line) for line in str(settings().value("recent", "")).splitlines() if Path(line).is_file()]


def remember_file(path: Path) -> None:
    paths = list(dict.fromkeys([path.resolve(), *recent_files()]))[:MOST_RECENT]
    settings().setValue("recent", "\n".join(map(str, paths)))


def last_folder() -> Path:
    documents = platformdirs.user_documents_path()
    return Path(str(settings().value("folder", documents if documents.is_dir() else Path.home())))
