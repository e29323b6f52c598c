"""The timetable model's settings."""

from typing import Annotated, Any, ClassVar, Self

from pydantic import Field, field_validator, model_validator

from contagraph.engine.base import limits
from contagraph.engine.base.names import NodeName
from contagraph.engine.base.spec import Parameter, parameter
from contagraph.engine.disease.stages import textbook_sir
from contagraph.engine.formats.options import file_named
from contagraph.engine.models.interface import Method
from contagraph.engine.models.staged import StagesByGroup, TakesStages, immune_parameter, r0_parameter
from contagraph.engine.models.timetable.lessons import USUAL_CLASS, TimetableLesson, Word, refuse, unknown_rooms
from contagraph.engine.network.network import Network


class Timetable(TakesStages):
    TITLE = "School timetable"
    HELP = "Classes and teachers meet in rooms and corridors. See who is at risk, and find a safer timetable."
    NODE = ("room", "rooms")
    WEIGHT = "Minutes to walk"
    RATE = "lambda"
    WHO_MEETS = ("lessons", "sizes")
    USUAL_RATE = 2e-5
    METHODS: ClassVar = {"condensed": Method("Groups", "One share of susceptible and infected for each group.")}

    kind: str = "timetable"
    methods: tuple[str, ...] = ("condensed",)
    sizes: dict[Word, Annotated[int, Field(ge=1, le=1_000_000)]] = Field(default_factory=dict)
    lessons: tuple[TimetableLesson, ...] = ()
    disease: StagesByGroup | None = None  # without it, SIR
    R0: float | None = r0_parameter()
    immune_share: float | None = immune_parameter()
    rate: float | None = parameter(
        None,
        "Infection rate (λ)",
        "How fast one case infects another person in the same room or corridor: 0.00002, unless R₀ is given.",
        key="lambda",
        unit="per minute",
        low=0,
        high=1e6,
        slider=(1e-6, 1e-2),
        log=True,
    )
    gamma: float = parameter(
        0.2,
        "Chance of recovery (γ)",
        "The share of the infected who recover, or stay at home, after each school day.",
        unit="per day",
        low=0,
        high=1,
        slider=(0, 1),
    )
    steps: int = parameter(
        30,
        "Length of the outbreak",
        "How long each outbreak runs. The timetable's days repeat in order.",
        unit="school days",
        low=0,
        high=limits.STEPS,
        slider=(1, 200),
    )
    safer: bool = parameter(
        False,
        "A safer timetable",
        "Search for room swaps and staggered breaks that lower the mean risk.",
        section="Also work out",
    )
    stagger: int = parameter(
        10,
        "Move lessons by up to",
        "How far the search may move a lesson in time. With 0 it only swaps rooms.",
        unit="minutes",
        low=0,
        high=120,
        section="More",
    )
    fixed_rooms: tuple[NodeName, ...] = ()  # the search moves no lesson into or out of these
    break_rooms: tuple[NodeName, ...] = ()  # likewise, but each group's time there may move on its own

    @field_validator("disease", mode="before")
    @classmethod
    def _stages(cls, disease: Any) -> Any:
        return None if disease is None else StagesByGroup.of(disease)

    @model_validator(mode="before")
    @classmethod
    def _from_file(cls, data: Any) -> Any:
        lessons = data.get("lessons") if isinstance(data, dict) else None
        if isinstance(lessons, list):
            limits.at_most(len(lessons), limits.LESSONS, "lessons")
        if not file_named(lessons):
            return data
        from contagraph.engine.models.timetable.files import with_lessons_read

        return with_lessons_read(data, [])

    @classmethod
    def starter(cls, network: Network) -> Self:
        """Up to three classes, which take turns in the first node and its neighbours."""
        first = int(network.source[0]) if len(network.source) else 0
        ends = zip(network.source[:1000].tolist(), network.target[:1000].tolist(), strict=True)
        near = [] if network.directed else [a + b - first for a, b in ends if first in (a, b)]
        rooms = [network.names[x] for x in dict.fromkeys([*near, first]) if x < len(network)][:3]
        lessons = [
            {"group": f"Class {k + 1}", "day": "Mon", "from": start, "to": end, "room": rooms[(k + turn) % len(rooms)]}
            for k in range(len(rooms))
            for turn, (start, end) in enumerate((("08:30", "10:00"), ("10:15", "11:45"), ("12:00", "13:30")))
        ]
        return cls.parse(
            {"lessons": lessons, "sizes": {each["group"]: USUAL_CLASS for each in lessons}, "lambda": 1e-4}
        )

    def disease_used(self) -> StagesByGroup:
        return self.disease or StagesByGroup.of(textbook_sir(self.gamma))

    def check_names(self, network: Network) -> None:
        refuse(unknown_rooms(self.lessons, network.index))

    def seconds(self, network: Network) -> float:
        outbreaks = (2e-8 if self.disease else 3e-9) * self.steps * len(self.sizes) ** 3
        return 2e-5 * len(self.lessons) + outbreaks + (1e-3 * len(self.lessons) + 30 * outbreaks if self.safer else 0)

    def changeable(self) -> dict[str, Parameter]:
        return {key: self.parameters()[key] for key in ("lambda", "R0" if self.disease else "gamma")}

    def numbers(self) -> dict[str, tuple[Parameter, float]]:
        unused = ("stagger", "gamma") if self.disease else ("stagger",)
        return {key: pair for key, pair in super().numbers().items() if key not in unused}

    def equations(self) -> tuple[str, ...]:
        s = "<i>S<sub>X</sub></i>"
        i = "<i>I<sub>X</sub></i>"
        p = "<i>p<sub>XY</sub></i>"
        after, others = "<i>S′<sub>X</sub></i>", "<sup><i>N<sub>Y</sub></i> − <i>δ<sub>XY</sub></i></sup>"
        return (
            f"{p} = 1 − exp(−<i>λ T<sub>XY</sub></i>), for <i>T<sub>XY</sub></i> minutes together in the day",
            f"{after} = {s} Π<sub><i>Y</i></sub> (1 − {p} <i>I<sub>Y</sub></i>){others}",
            "The infected go through the stages, each of which weighs <i>T</i> by how contagious it is"
            if self.disease
            else f"<i>I′<sub>X</sub></i> = (1 − <i>γ</i>) {i} + {s} − {after}",
        )
