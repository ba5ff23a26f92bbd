"""The scenarios and simulation settings that are kept with a trial."""

from dataclasses import dataclass

from pkboin.design import METHODS
from pkboin.record import codec
from pkboin.record.audit import Edit
from pkboin.record.edits import remember
from pkboin.record.state import State
from pkboin.simulation.scenarios import Scenario
from pkboin.simulation.settings import Settings
from pkboin.study.scenarios import default_scenarios


@dataclass(frozen=True)
class Plan:
    scenarios: tuple[Scenario, ...]
    methods: tuple[str, ...]
    settings: Settings


def plan_of(state: State) -> Plan:
    """Until one is kept, a plan that suits the design."""
    if kept := state.setting("simulation"):
        return codec.load(Plan, kept)
    return Plan(default_scenarios(state.design), METHODS, Settings())


def keep_plan(state: State, plan: Plan) -> Edit:
    return remember(state, "simulation", codec.dump(plan), "Keep the scenarios and settings")
