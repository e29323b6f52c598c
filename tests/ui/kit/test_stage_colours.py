from itertools import combinations

import numpy as np
import pytest

from contagraph.engine.results.roles import SIR_ROLES, Roles
from contagraph.ui.kit import theme
from contagraph.ui.kit.stage_colours import StageColours

# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
EYES = {
    "usual": np.eye(3),
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
}


def test_the_role_gives_the_colour_whatever_the_name():
    roles = Roles(susceptible=("Well",), infected=("Latent", "D"), infectious=("D",))
    stages = StageColours(("Well", "Latent", "D", "Immune"), roles)
    assert [stages.colour(name).name() for name in stages.compartments] == [theme.CUSTOMARY[k] for k in "SEIR"]
    assert [stages.words(name) for name in ("Latent", "D")] == ["Latent", "Ill (D)"]


def test_customary_letters_keep_their_colours():
    for roles in (Roles(), SIR_ROLES, Roles(susceptible=("V", "S"), infected=("E", "I"), infectious=("E", "I"))):
        stages = StageColours(tuple("VSEIRD"), roles)
        assert {name: stages.colour(name).name() for name in stages.compartments} == theme.CUSTOMARY


@pytest.mark.parametrize("eye", EYES)
def test_stages_that_share_a_role_can_be_told_apart(eye):
    roles = Roles(susceptible=("S", "T"), infected=tuple("ELPAIH"), infectious=tuple("PAIH"), symptomatic=("I", "H"))
    stages = StageColours(tuple("STELPAIHR"), roles)
    linear = np.array([theme.rgb(stages.colour(name)) / 255 for name in stages.compartments]) ** 2.2
    seen = 255 * np.clip(linear @ np.transpose(EYES[eye]), 0, 1) ** (1 / 2.2)
    for (a, first), (b, second) in combinations(zip(stages.compartments, seen, strict=True), 2):
        assert np.linalg.norm(first - second) > 30, (a, b)
