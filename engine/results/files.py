"""A result as tables, and as the files of a results folder."""

import json
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from contagraph.engine.formats.output import explained, write_csv
from contagraph.engine.results.figures import Table
from contagraph.engine.results.result import QUANTILES, Result

Rows = Iterable[Iterable[Any]]


def result_tables(result: Result) -> dict[str, Rows]:
    """Each file's rows, the header first. Rows are made as they are read."""
    tables: dict[str, Rows] = {
        "totals.csv": _totals(result),
        "series.csv": _series(result),
        "nodes.csv": _nodes(result),
    }
    return tables | {f.file: table_rows(f) for f in result.figures if isinstance(f, Table) and f.file}


def table_rows(table: Table) -> Iterator[Iterable[Any]]:
    yield table.columns
    yield from zip(*table.columns.values(), strict=True)


def write_results(result: Result, folder: Path) -> None:
    with explained(folder):
        folder = folder.resolve()
        existed = folder.is_dir()
        folder.parent.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix=".contagraph-", dir=folder if existed else folder.parent))
        try:
            draft = scratch / "results"
            draft.mkdir()
            tables = result_tables(result)
            summary = json.dumps(
                {**result.summary, "files": list(tables)}, indent=1, ensure_ascii=False, allow_nan=False
            )
            (draft / "summary.json").write_text(summary + "\n", "utf-8")
            for name, rows in tables.items():
                write_csv(draft / name, rows)
            if existed:
                for name in _earlier_files(folder):
                    (folder / name).unlink(missing_ok=True)
                for file in draft.iterdir():
                    file.replace(folder / file.name)
            else:
                draft.rename(folder)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)


def _earlier_files(folder: Path) -> list[str]:
    """The tables of an earlier run, which must not pass for this one's."""
    try:
        listed = json.loads((folder / "summary.json").read_text("utf-8"))["files"]
        return [path.name for path in folder.glob("*.csv") if path.name in listed]
    except (OSError, ValueError, LookupError, TypeError):
        return []


def _compartments(result: Result) -> list[str]:
    return list(dict.fromkeys(name for curves in result.methods.values() for name in curves.compartments))


def _totals(result: Result) -> Iterator[Iterable[Any]]:
    header = _compartments(result)
    if any(curves.quantiles is not None for curves in result.methods.values()):
        header += [_quantile(name, q) for name in header for q in QUANTILES]
    yield "method", "time", *header
    for method, curves in result.methods.items():
        columns = dict(zip(curves.compartments, curves.totals.T, strict=True))
        if curves.quantiles is not None:
            for q, values in zip(QUANTILES, curves.quantiles, strict=True):
                columns |= {_quantile(name, q): values[:, k] for k, name in enumerate(curves.compartments)}
        for t, time in enumerate(curves.times):
            yield method, time, *(columns[name][t] if name in columns else None for name in header)


def _quantile(compartment: str, q: float) -> str:
    return f"{compartment}_q{round(100 * q):02}"


def _series(result: Result) -> Iterator[Iterable[Any]]:
    header = _compartments(result)
    yield "method", "part", "time", *header
    for method, curves in result.methods.items():
        if curves.series is None:
            continue
        order = [curves.compartments.index(name) if name in curves.compartments else None for name in header]
        for k, part in enumerate(curves.parts):
            for time, state in zip(curves.times.tolist(), curves.series[:, k].tolist(), strict=True):
                yield method, part, time, *(None if c is None else state[c] for c in order)


def _nodes(result: Result) -> Iterator[Iterable[Any]]:
    header = list(dict.fromkeys(name for curves in result.methods.values() for name in curves.nodes))
    yield "method", "node", "group", *header
    names, partition = result.network.names, result.network.partition
    groups = [partition.names[k] for k in partition.labels.tolist()]
    for method, curves in result.methods.items():
        if curves.nodes:
            columns = [curves.nodes[name].tolist() if name in curves.nodes else [None] * len(names) for name in header]
            yield from zip([method] * len(names), names, groups, *columns, strict=True)
