import zipfile

from python_calamine import CalamineWorkbook

import contagraph
from contagraph.engine.results import workbook

NAMES = ["=1+1", "<b>x", "http://example.invalid", "007"]


def sheets(path):
    book = CalamineWorkbook.from_path(str(path))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def test_numbers_stay_numbers_and_names_stay_text(tmp_path):
    network = {"links": [[NAMES[0], name] for name in NAMES[1:]]}
    study = contagraph.Study(
        network=network, model={"infected": {"nodes": ["007"]}, "steps": 3}, sweep={"p": [0.1, 0.2]}
    )
    result = contagraph.run(study)
    workbook.write_workbook(result, tmp_path / "out.xlsx")
    read = sheets(tmp_path / "out.xlsx")
    assert [row[1] for row in read["nodes"][1:5]] == NAMES
    assert read["totals"][1] == ["microscopic", 0, 0.75, 0.25, 0]
    assert ["seed", 1] in read["Summary"]
    assert len(read["sweep"]) == 5
    with zipfile.ZipFile(tmp_path / "out.xlsx") as archive:
        parts = b"".join(map(archive.read, archive.namelist()))
    assert b"<f>" not in parts
    assert b"<hyperlink" not in parts


def test_a_long_table_goes_on_in_further_sheets(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "SHEET_ROWS", 3)
    workbook.write_sheets({"a/b": [["n"], *([k] for k in range(5))], "empty": [["n"]]}, tmp_path / "out.xlsx")
    expected = {"a b": [["n"], [0], [1]], "a b 2": [["n"], [2], [3]], "a b 3": [["n"], [4]]}
    assert sheets(tmp_path / "out.xlsx") == expected
