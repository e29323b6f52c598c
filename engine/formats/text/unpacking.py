"""A file's content, whatever its packing and encoding. The format is told by content, never by name."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from typing import Any

from contagraph.engine.base import limits
from contagraph.engine.base.errors import InputError, suggest
from contagraph.engine.base.wording import counted
from contagraph.engine.formats.errors import naming
from contagraph.engine.formats.options import Ambiguous
from contagraph.engine.formats.text.charsets import PIECE, to_utf8

# The first bytes of each kind of compressed file, as patterns.
_COMPRESSED: dict[bytes, Callable[[io.BytesIO], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d(1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_DAMAGE = (
    OSError,
    EOFError,
    ValueError,
    RuntimeError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
    tarfile.TarError,
)
# What lies beside the data in an archive, and is never the file that was meant.
_CLUTTER = re.compile(r"(^|/)(__MACOSX/|\.[^/]+$|(readme|licen[sc]e|citation|thumbs\.db)[^/]*$)", re.I)
_GRAPH_FILE = re.compile(r"(^|/)out\.|\.(gml|graphml|gexf|net|mtx|edges)$", re.I)  # “out.…” is KONECT's
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"  # how an .xls begins
_LAYERS = 4  # three archives inside each other, and the content


def read_text(path: Path) -> str:
    with naming(path.name):
        return to_utf8(read_bytes(path), None, []).decode()


def read_bytes(path: Path, member: str | None = None, notes: list[str] | None = None) -> bytes:
    """The unpacked content. A workbook is left as it is."""
    try:
        if not path.is_file():
            if path.exists():
                raise InputError("This is a folder or a device, not a file.")
            near = suggest(path.name, (other.name for other in path.parent.glob("*")))
            raise InputError(f"There is no such file in {path.parent.resolve()}.{near}")
        limits.at_most(path.stat().st_size, limits.FILE_BYTES, "bytes")
        data = path.read_bytes()
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"The file cannot be read: {getattr(error, 'strerror', error)}.") from None
    try:
        return _unpacked(data, member, [] if notes is None else notes)
    except InputError:  # it is a ValueError too
        raise
    except _DAMAGE:
        raise InputError("The archive cannot be unpacked: it is damaged, cut short or locked by a password.") from None


def is_workbook(data: bytes) -> bool:
    """For what read_bytes gives: any other zip has been opened."""
    return data.startswith((b"PK\x03\x04", _OLD_WORKBOOK))


def _unpacked(data: bytes, member: str | None, notes: list[str]) -> bytes:
    """Peels off one layer of packing at a time. An .xlsx or .ods is a zip too, and is known by the parts in it."""
    for _ in range(_LAYERS):
        if opener := next((opener for magic, opener in _COMPRESSED.items() if re.match(magic, data)), None):
            data = _read_within_limit(opener(io.BytesIO(data)))
        elif data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            archive = zipfile.ZipFile(io.BytesIO(data))
            limits.at_most(sum(i.file_size for i in archive.infolist()), limits.UNPACKED_BYTES, "unpacked bytes")
            if _WORKBOOK_PARTS.intersection(archive.namelist()):
                return data
            files = [name for name in archive.namelist() if not name.endswith("/")]
            data = _read_within_limit(archive.open(_chosen_member(files, member, notes)))
        elif data[257:263] in (b"ustar\0", b"ustar "):  # a tar has its mark inside its first header
            with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as tar:
                entry = tar.getmember(_chosen_member([e.name for e in tar if e.isfile()], member, notes))
                limits.at_most(entry.size, limits.UNPACKED_BYTES, "unpacked bytes")
                data = _read_within_limit(tar.extractfile(entry))
        else:
            return data
    raise InputError("The file is packed inside too many archives.")


def _read_within_limit(stream: Any) -> bytes:
    """All of a stream whose unpacked size is not known beforehand.

    Past a tenth of the limit it is only measured, and then read again if it fits. So one past the limit takes little
    memory.
    """
    kept = []
    size = 0
    while piece := stream.read(PIECE):
        size += len(piece)
        if size > limits.UNPACKED_BYTES:
            raise InputError(f"Unpacked, the file is too large: the limit is {limits.UNPACKED_BYTES:,} bytes.")
        if size <= limits.UNPACKED_BYTES // 10:
            kept.append(piece)
    if size > limits.UNPACKED_BYTES // 10:
        stream.seek(0)
        kept = list(iter(lambda: stream.read(PIECE), b""))
    return b"".join(kept)


def _chosen_member(names: list[str], stated: str | None, notes: list[str]) -> str:
    """The stated file of an archive; or else its only file, or its only graph file. Otherwise the user is asked."""
    for name in names:
        if stated in (name, PurePosixPath(name).name):
            return name
    names = [name for name in names if not _CLUTTER.search(name)]
    if not names:
        raise InputError("The archive is empty.")
    likely = [name for name in names if _GRAPH_FILE.search(name)] or names
    if stated or len(likely) > 1:
        problem = f"The archive has no file “{stated}”." if stated else "The archive holds several files."
        shown = names[:12]
        raise Ambiguous(f"{problem} Say which to read: {', '.join(shown)}.", "member", {name: name for name in shown})
    if len(names) > 1:
        notes.append(f"Of the {counted(len(names), 'file')} in the archive, “{likely[0]}” was read.")
    return likely[0]
