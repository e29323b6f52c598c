"""Put small faults into the measures, the advice and the handout, one at a time, and see whether a test notices.

    python packaging/mutate.py [PART ...]      such as `closing` or `advice`; by default all

It runs mutmut on a copy in build/mutation, with compiling off, and prints each mutant that survives. The exit status is
1 if fewer than 9 in 10 are killed. It needs the `mutation` extra.
"""

import ast
import json
import os
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
COPY = ROOT / "build" / "mutation"
FOLDERS = {"app": "", "engine": "engine", "resources": "resources"}  # and where each is installed in the package
MUTATED = (
    "engine/disease/measures.py",
    "engine/models/contact/measures/*.py",
    "engine/analysis/advice/*.py",
    "planning/search.py",
    "planning/outcome.py",
    "planning/rivals.py",
    "planning/handout.py",
)
# Only tests that know their answers from the rules. One that compares with recorded runs would kill too easily.
TESTS = ("tests/engine/contact/measures", "tests/engine/analysis/test_plan_search.py", "tests/app/test_handout.py")
ENOUGH = 0.9


def without_decorators(source: str) -> str:
    """mutmut passes over decorated functions, such as properties and kernels. So `@d def f` becomes `f = d(f)`."""
    lines = source.splitlines(keepends=True)
    functions = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.FunctionDef)]
    for function in sorted(functions, key=lambda function: -function.lineno):
        decorators = [ast.unparse(decorator) for decorator in function.decorator_list]
        if decorators and decorators not in (["classmethod"], ["staticmethod"]):
            indent = " " * function.col_offset
            applied = [f"{indent}{function.name} = {each}({function.name})\n" for each in reversed(decorators)]
            lines[function.end_lineno : function.end_lineno] = applied
            del lines[function.decorator_list[0].lineno - 1 : function.lineno - 1]
    return "".join(lines)


def make_copy(parts: list[str]) -> None:
    shutil.rmtree(COPY, ignore_errors=True)
    package = COPY / "contagraph"
    compiled = shutil.ignore_patterns("__pycache__")
    for folder, place in FOLDERS.items():
        shutil.copytree(ROOT / folder, package / place, ignore=compiled)
    shutil.copytree(ROOT / "tests", COPY / "tests", ignore=compiled)
    paths = [path.relative_to(COPY) for pattern in MUTATED for path in package.glob(pattern)]
    paths = [path for path in paths if not parts or {path.stem, *path.parts} & set(parts)]
    if not paths:
        sys.exit(f"None of the mutated files or folders is called {' or '.join(parts)}.")
    for path in paths:
        (COPY / path).write_text(without_decorators((COPY / path).read_text("utf-8")), "utf-8")
    settings = {
        "source_paths": ["contagraph"],
        "only_mutate": [path.as_posix() for path in paths],
        "pytest_add_cli_args_test_selection": TESTS,
        # The draws count on whole numbers wrapping round, of which plain Python warns.
        "pytest_add_cli_args": ["--import-mode=importlib", "-p", "no:pytest-qt", "-W", "ignore::RuntimeWarning"],
        "use_git_change_detection": False,
    }
    keys = "".join(f"{key} = {json.dumps(value)}\n" for key, value in settings.items())
    (COPY / "pyproject.toml").write_text(f"[tool.mutmut]\n{keys}")


def mutmut(*arguments: str, quiet: bool = True) -> str:
    command = [sys.executable, "-c", "from mutmut.__main__ import cli; cli()", *arguments]
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    return subprocess.run(command, cwd=COPY, env=environment, check=True, capture_output=quiet, text=True).stdout


def main(parts: list[str]) -> int:
    make_copy(parts)
    mutmut("run", quiet=False)
    fates = dict(line.strip().split(": ") for line in mutmut("results", "--all", "true").splitlines())
    survivors = [name for name, fate in fates.items() if fate not in ("killed", "timeout")]
    for name in survivors:
        changed = [line for line in mutmut("show", name).splitlines() if line[:1] in "#+-" and line[1:2] == " "]
        print(*changed, sep="\n")
    killed = 1 - len(survivors) / len(fates)
    print(f"\n{killed:.1%} of {len(fates):,} mutants were killed: {dict(Counter(fates.values()))}")
    return int(killed < ENOUGH)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
