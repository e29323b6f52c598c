import re

import pytest

import contagraph
from contagraph.examples import FIRST, examples


@pytest.mark.parametrize("example", examples(), ids=lambda example: example.name)
def test_an_example_explains_itself_and_can_be_saved(example, tmp_path):
    """Each is run in ui/shell/test_every_screen.py, and its result files are checked in golden/."""
    assert example.picture.exists()
    assert len(re.findall(r"[.?!](?: |$)", example.description)) >= 2
    study = contagraph.load(example.path)
    contagraph.save(study, tmp_path / "saved.json")
    assert contagraph.load(tmp_path / "saved.json") == study


def test_the_featured_examples_exist():
    assert tuple(example.name for example in examples()[: len(FIRST)]) == FIRST
