"""Run Contagraph from a checkout, setting up whatever is missing.

    python3 packaging/start.py [ARGUMENTS]      open the window, or pass arguments to `contagraph`
    python3 packaging/start.py test [ARGUMENTS] run the tests

The Python packages go into .venv. On Debian and Ubuntu, missing system libraries are installed with apt-get.
"""

import hashlib
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
CONSTRAINTS = ROOT / "packaging" / "constraints.txt"


def install_system_packages() -> None:
    packages = runpy.run_path(str(ROOT / "app" / "system.py"))["missing_packages"](x11=True)
    if subprocess.run([sys.executable, "-c", "import ensurepip"], capture_output=True, check=False).returncode:
        packages.append("python3-venv")
    if not packages or not shutil.which("apt-get"):
        return  # elsewhere, the launcher names what is missing
    apt = ["apt-get"] if os.geteuid() == 0 else ["sudo", "apt-get"]
    print("Installing system packages:", *packages, flush=True)
    subprocess.run([*apt, "update", "-qq"], check=False)
    subprocess.run([*apt, "install", "-y", "-qq", *packages], check=True)


def install_project(extras: str) -> None:
    wanted = (ROOT / "pyproject.toml").read_bytes() + CONSTRAINTS.read_bytes() + extras.encode()
    stamp = VENV / f"installed-{hashlib.sha256(wanted).hexdigest()[:12]}"
    if stamp.exists():
        return
    print("Setting up .venv. This takes a few minutes, once.", flush=True)
    subprocess.run([sys.executable, "-m", "venv", VENV], check=True)
    subprocess.run([PYTHON, "-m", "pip", "install", "-q", "-c", CONSTRAINTS, "-e", f"{ROOT}{extras}"], check=True)
    stamp.touch()


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Contagraph needs Python 3.11 or newer.")
    testing = arguments[:1] == ["test"]
    try:
        install_system_packages()
        install_project("[test]" if testing else "")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"The set-up failed: {error}")
    if testing:
        return subprocess.call(
            [PYTHON, "-m", "pytest", "-q", "-n", "auto", "--maxprocesses=4", *arguments[1:]], cwd=ROOT
        )
    return subprocess.call([PYTHON, "-m", "contagraph", *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
