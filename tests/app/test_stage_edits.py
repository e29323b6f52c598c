import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from contagraph import stage_edits
from contagraph.engine.base.errors import InputError
from contagraph.engine.disease.named import named_diseases
from contagraph.engine.disease.stages import StagedDisease
from contagraph.ui.disease.stage_lanes import lanes_of

FLU = StagedDisease.parse("influenza")
EDITS = (stage_edits.with_stage_after, stage_edits.with_branch, stage_edits.without_stage)


def test_flu_is_laid_out_in_two_lanes():
    lanes = lanes_of(FLU.common, FLU.roles.infected)
    assert (lanes.before, lanes.after) == (["S"], ["R"])
    assert lanes.starts == {"E": 0, "P": 1, "I": 2, "A": 1}
    assert lanes.lanes == {"E": 0, "P": 0, "I": 0, "A": 1}


@pytest.mark.parametrize("adding", EDITS[:2])
def test_removing_what_was_added_gives_the_same_course(adding):
    again = stage_edits.without_stage(adding(FLU, "E"), "Stage 1")
    assert again.names == FLU.names
    for name in FLU.names:
        assert again.common[name].branches == pytest.approx(FLU.common[name].branches)


def test_a_new_stage_keeps_a_groups_own_shares():
    children = stage_edits.with_keys(FLU, "E", {"next": {"P": 0.25, "A": 0.75}}, "Children")
    stages = stage_edits.stages_of(stage_edits.with_stage_after(children, "E"), "Children")
    assert stages["E"].branches == {"Stage 1": 1}
    assert stages["Stage 1"].branches == {"P": 0.25, "A": 0.75}


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.sampled_from(list(named_diseases())), st.lists(st.tuples(st.sampled_from(EDITS), st.integers(0, 20))))
def test_after_any_edits_each_stage_is_drawn_once_and_none_overlap(preset, edits):
    disease = StagedDisease.parse(preset)
    for edit, place in edits[:8]:
        name = disease.names[place % len(disease.names)]
        if disease.common[name].next or edit is stage_edits.without_stage:
            with contextlib.suppress(InputError):
                disease = edit(disease, name)
    lanes = lanes_of(disease.common, disease.roles.infected)
    assert sorted([*lanes.before, *lanes.starts, *lanes.after]) == sorted(disease.names)
    for name, start in lanes.starts.items():
        for other in lanes.starts:
            if other != name and lanes.lanes[other] == lanes.lanes[name] and lanes.starts[other] >= start:
                assert lanes.starts[other] >= start + disease.common[name].length.mean - 1e-9
