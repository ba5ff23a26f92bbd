"""The study that is kept with a trial. It is a draft, outside the audit trail, since it decides no dose."""

from dataclasses import dataclass, replace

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
    study = kept.study
    origins = [kept.dose_ids.index(dose) + 1 if dose in kept.dose_ids else None for dose in state.protocol.dose_ids]
    if not (study.scenarios and any(origins)):
        return replace(study, scenarios=(), filled_in=())
    return replace(
        study,
        scenarios=tuple(fitted(state.design, with_doses(scenario, origins)) for scenario in study.scenarios),
        filled_in=tuple(level for level, origin in enumerate(origins, 1) if origin in (None, *study.filled_in)),
    )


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
