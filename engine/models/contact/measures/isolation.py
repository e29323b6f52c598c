"""Isolation: whoever first shows symptoms is, by chance, found some time later."""

from typing import ClassVar, NamedTuple

from contagraph.engine.base.arrays import Ints, kernel_part
from contagraph.engine.base.wording import percent
from contagraph.engine.disease.measures import Measure, days_at_home, days_in_words, delay_of, share_of
from contagraph.engine.ensemble.draws import uniform
from contagraph.engine.models.contact.measures.actions import (
    due_after_delay,
    find_case,
    is_active,
    make_appointment,
    rule_draw,
    stay_home,
)
from contagraph.engine.models.contact.measures.hooks import Hooks, Setup
from contagraph.engine.models.contact.world import Index, Record, Records, Run, World
from contagraph.engine.network.network import Network
from contagraph.engine.results.roles import Roles


class Isolate(Measure):
    """Whoever first shows symptoms is, with chance `share`, found `delay` later and at home for `days`."""

    TITLE = "The ill stay at home"
    USUAL: ClassVar = {"share": 0.8, "delay": 1, "days": 5}
    FORMS: ClassVar = {"days": [3, 5, 7]}
    FINDS_CASES = True

    kind: str = "isolate"
    share: float = share_of("Share who do", "The chance that someone who falls ill is noticed and stays at home.")
    delay: float = delay_of("From the first symptoms until they are at home.")
    days: float = days_at_home()

    @property
    def rule(self) -> str:
        who = "Everyone who falls ill stays" if self.share == 1 else f"{percent(self.share)} of the ill stay"
        when = f"starting {days_in_words(self.delay)} after it shows" if self.delay else "as soon as it shows"
        return f"{who} at home for {days_in_words(self.days)}, {when}"

    @property
    def brief(self) -> str:
        return f"ill at home {days_in_words(self.days)}"

    def card(self, network: Network) -> tuple[str, ...]:
        return ("{share}% of the ill stay home for {days} day,|days, {delay} day|days after it shows",)

    def why_idle(self, roles: Roles) -> str | None:
        if roles.symptomatic:
            return None
        return "No stage of the disease shows symptoms, so nobody is sent home for being ill."


class Isolation(NamedTuple):
    rules: Records
    targets: Ints


def lay_out(setup: Setup[Isolate]) -> Isolation:
    rules = setup.rules(
        share=[each.share for each in setup.measures],
        delay=[setup.in_steps(each.delay) for each in setup.measures],
        length=[setup.stay(each.days) for each in setup.measures],
    )
    return Isolation(rules, setup.targets())


@kernel_part
def notice_symptoms(isolation: Isolation, k: int, world: World, run: Run, person: Index, step: int) -> None:
    rule = isolation.rules[k]
    # Where nobody falls ill twice, the same people comply in every plan, whenever it makes them fall ill.
    luck = uniform(rule_draw(rule, run, person, step if run.repeats else 0))
    if is_active(rule, run, step) and isolation.targets[k, person] and luck < rule["share"]:
        make_appointment(rule, world, run, person, step, due_after_delay(rule, run, person, step), 0)


@kernel_part
def isolate(isolation: Isolation, k: int, world: World, run: Run, appointment: Record, step: int) -> None:
    stay_home(isolation.rules[k], world, run, appointment["person"], step)
    find_case(world, run, appointment["person"], step)


HOOKS = Hooks(lay_out=lay_out, on_symptoms=notice_symptoms, on_appointment=isolate)
