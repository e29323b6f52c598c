# The program as one folder, for PyInstaller. `python packaging/build.py` runs this and wraps the result.
import re
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules

sys.path.insert(0, str(Path(SPECPATH, "packaging")))
import extras

UNUSED_MODULES = [
    *("dask", "distributed", "matplotlib", "pandas", "IPython", "pytest", "setuptools", "pip", "mypy"),
    *("tkinter", "readline", "curses", "sqlite3", "dbm"),
    *(f"PySide6.Qt{name}" for name in ("Network", "Qml", "Quick", "Sql", "DBus", "Designer", "Help")),
    *("PIL._avif", "PIL._imagingft", "PIL._imagingcms", "PIL._imagingtk", "PIL.ImageQt"),
    *("numba.np.ufunc.tbbpool", "numba.np.ufunc.omppool", "pyqtgraph.opengl"),
]
# Parts of Qt that the window never loads. Some, such as the virtual keyboard, are under the GPL alone.
UNUSED_QT = re.compile(
    r"translations/|virtualkeyboard|Qt6?(Qml|Quick|Pdf|Network|Egl|WaylandCompositor|WaylandEglCompositor)|"
    r"plugins/(egldeviceintegrations|generic|networkinformation|tls|wayland-graphics-integration-server)/|"
    r"q(gtk3|eglfs|linuxfb|minimal|minimalegl|vnc|vkkhrdisplay|direct2d|pdf|tga|tiff|wbmp|webp)\.|opengl32sw|"
    r"lib(qt-shell|ivi-shell|[a-z-]+-server)\.so",
    re.IGNORECASE,
)
# Of a Linux system's libraries, only those that a desktop may lack. The rest must be its own, to suit its drivers.
BROUGHT_ALONG = re.compile(
    r"lib(python|ssl|crypto|ffi|bz2|lzma|expat|mpdec|xcb-(cursor|icccm|image|keysyms|render-util|util))"
)


def from_system(name, source):
    return sys.platform == "linux" and "/" not in name and Path(source).is_absolute() and "site-packages" not in source


def wanted(name, source, kind):
    if kind == "BINARY" and from_system(name, source):
        return bool(BROUGHT_ALONG.match(name))
    path = f"{name} {source if kind == 'SYMLINK' else ''}".replace("\\", "/")
    return not ("PySide6" in path and UNUSED_QT.search(path))


# They are kept between builds: a kernel whose code has changed is compiled again.
kernels = Path(SPECPATH, "build/kernels", sys.platform)
subprocess.run([sys.executable, Path(SPECPATH, "packaging/kernels.py"), kernels], check=True)

found = Analysis(
    ["packaging/frozen/entry.py"],
    # Models and analyses are imported by name, from tables.
    hiddenimports=collect_submodules("contagraph", on_error="raise"),
    datas=[*collect_data_files("contagraph"), (str(kernels), "contagraph/kernels")],
    excludes=UNUSED_MODULES,
)
binaries = [entry for entry in found.binaries if wanted(*entry)]
system = [source for name, source, kind in binaries if kind == "BINARY" and from_system(name, source)]
notices = extras.gather_licences(Path(workpath, "licences"), system)
datas = [entry for entry in found.datas if wanted(*entry)] + Tree(str(notices), prefix="licences")
icon = None if sys.platform == "linux" else str(extras.draw_icon(Path(workpath)))
properties = extras.windows_properties(version("contagraph")) if sys.platform == "win32" else None
code = PYZ(found.pure)


def program(name, console):
    return EXE(
        code,
        found.scripts,
        exclude_binaries=True,
        name=name,
        console=console,
        icon=icon,
        version=properties,
        argv_emulation=sys.platform == "darwin",
    )


programs = [program("contagraph", console=sys.platform != "darwin")]
if sys.platform == "win32":  # there a program either has a console or has none
    programs.append(program("contagraph-window", console=False))
folder = COLLECT(*programs, binaries, datas, name="contagraph")

if sys.platform == "darwin":
    study = "org.contagraph.study"
    BUNDLE(
        folder,
        name="Contagraph.app",
        icon=icon,
        bundle_identifier="org.contagraph.Contagraph",
        version=version("contagraph"),
        info_plist={
            "LSMinimumSystemVersion": "14.0",
            "NSHighResolutionCapable": True,
            "CFBundleDocumentTypes": [
                {"CFBundleTypeName": "Contagraph study", "CFBundleTypeRole": "Editor", "LSItemContentTypes": [study]}
            ],
            "UTExportedTypeDeclarations": [
                {
                    "UTTypeIdentifier": study,
                    "UTTypeConformsTo": ["public.json"],
                    "UTTypeTagSpecification": {"public.filename-extension": ["contagraph"]},
                }
            ],
        },
    )
