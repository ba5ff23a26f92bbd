"""The study that is kept with a trial. It is a draft, outside the audit trail, since it decides no dose."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.record import codec
from pkboin.record.state import State
from pkboin.simulation.scenarios import Scenario
from pkboin.simulation.settings import Settings
from pkboin.study.definition import Study
from pkboin.study.fitting import fitted, with_doses

DRAFT = "study"
_FORMAT_1 = "simulation"


@dataclass(frozen=True)
class _Kept:
    """`dose_ids` says which doses the scenarios' values belong to."""

    study: Study
    dose_ids: tuple[int, ...]


@dataclass(frozen=True)
class _Plan:
    """What format 1 kept."""

    scenarios: tuple[Scenario, ...]
    methods: tuple[str, ...]
    settings: Settings


def study_of(state: State) -> Study:
    """The study that was kept, with its scenarios carried over to today's doses. Until one is kept, the usual one."""
    try:
        kept = _kept(state)
    except (TypeError, KeyError, ValueError) as error:
        raise InputError(f"the study that is kept with this trial cannot be read: {error}") from None
    origins = [kept.dose_ids.index(dose) + 1 if dose in kept.dose_ids else None for dose in state.protocol.dose_ids]
    return carried_to(kept.study, state.design, origins)


def carried_to(study: Study, design: Design, origins: Sequence[int | None]) -> Study:
    """`origins` has each of the design's levels' place in the study's scenarios, or None for an added dose."""
    if not (study.scenarios and any(origins)):
        return replace(study, scenarios=(), filled_in=())
    return replace(
        study,
        scenarios=tuple(
            _named_truly(design, fitted(design, with_doses(scenario, origins))) for scenario in study.scenarios
        ),
        filled_in=tuple(level for level, origin in enumerate(origins, 1) if origin in (None, *study.filled_in)),
    )


def effects_on_study(state: State, design: Design) -> list[str]:
    """What an amendment to `design` leaves for the statistician to check in the scenarios."""
    before, after = (_first_measure(each) for each in (state.design, design))
    with suppress(InputError):
        if before != after and any(scenario.pk for scenario in study_of(state).scenarios):
            return [f"The study's scenarios give {before}. They are not converted, and will be read as {after}."]
    return []


def _first_measure(design: Design) -> str:
    name, unit = next(((m.name, m.unit) for m in design.pk_measures), (design.pk_name, design.pk_unit))
    return f"{name} in {unit}" if unit else name


def _named_truly(design: Design, scenario: Scenario) -> Scenario:
    """A starting scenario is named after a dose, which may have gone."""
    dose = scenario.name.removeprefix("OBD at ")
    return scenario if dose in (scenario.name, *design.labels) else replace(scenario, name=f"Formerly {scenario.name}")


def study_text(state: State, study: Study) -> str:
    """What to keep as the draft named DRAFT."""
    return codec.dump(_Kept(study, state.protocol.dose_ids))


def _kept(state: State) -> _Kept:
    if text := state.drafts.get(DRAFT):
        return codec.load(_Kept, text)
    if not (text := state.setting(_FORMAT_1)):
        return _Kept(Study(), ())
    plan = codec.load(_Plan, text)
    study = Study(scenarios=plan.scenarios, settings=plan.settings, comparators=plan.methods)
    settings = [entry for entry in state.entries if entry.table_name == "settings"]
    last = max(index for index, entry in enumerate(settings) if entry.row_key == _FORMAT_1)
    amendments = sum(entry.row_key == "design" and bool(entry.field) for entry in settings[:last])
    # The doses are those in force when it was kept. An undo could bring back a plan that is older than they are.
    fitting = (p for p in state.protocols[amendments::-1] if p.design.dose_count == len(plan.scenarios[0].toxicity))
    return _Kept(study, next((protocol.dose_ids for protocol in fitting), ()))
