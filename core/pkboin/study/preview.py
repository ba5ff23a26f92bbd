"""A quick look at how a design performs, small enough to follow the typing."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from pkboin.design import Design
from pkboin.progress import Checkpoint, no_checkpoint
from pkboin.simulation.cases import cases_for
from pkboin.simulation.results import mean_correct
from pkboin.simulation.runner import run
from pkboin.simulation.scenarios import Scenario
from pkboin.simulation.settings import Settings

_TRIALS_IN_ALL, _FEWEST_TRIALS = 7000, 20


@dataclass(frozen=True)
class Preview:
    """Percentages and patients, averaged over the scenarios. `trials` is for each scenario."""

    scenarios: int
    trials: int
    correct: float
    correct_error: float
    worst_correct: float
    toxic_selected: float
    patients_overdosed: float


def preview(
    design: Design, scenarios: Sequence[Scenario], settings: Settings, checkpoint: Checkpoint = no_checkpoint
) -> Preview:
    """The seed stays the same, so two designs differ by their rules and not by their patients."""
    trials = max(round(_TRIALS_IN_ALL // len(scenarios), -2), _FEWEST_TRIALS)
    results = list(run(cases_for(design, scenarios, (), replace(settings, trials=trials)), checkpoint=checkpoint))
    correct = mean_correct(results)
    return Preview(
        len(results),
        trials,
        correct.mean,
        correct.error,
        min(result.measures["correct_selection"].mean for result in results),
        fmean(result.measures["selection_toxic"].mean for result in results),
        fmean(result.measures["patients_toxic"].mean for result in results),
    )
