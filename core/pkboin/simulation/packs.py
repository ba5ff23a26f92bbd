"""Cases that can run as one batch. What a case is packed with changes none of its numbers."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, fields
from operator import attrgetter
from typing import TypeVar

from pkboin.design import FIELDS
from pkboin.progress import Checkpoint
from pkboin.simulation.batch import Batch
from pkboin.simulation.cases import Case
from pkboin.simulation.comparators import COMPARATOR_BATCHES
from pkboin.simulation.draws import Draws
from pkboin.simulation.population import Population
from pkboin.simulation.results import Sums, summed
from pkboin.simulation.settings import Settings

BATCH_SIZE = 10_000
"""A case's trials are cut into batches of this size, each with random numbers of its own."""
_TRIALS_IN_PACK = 50_000  # fewer leave threads waiting for the interpreter lock, and more outgrow the caches
_PATIENTS_IN_PACK = 2_400_000
_DESIGN_BUT_SIZE = attrgetter(*(name for name in FIELDS if name != "max_patients"))
_SETTINGS_BUT_SEED = attrgetter(*(field.name for field in fields(Settings) if field.name != "seed"))

Item = TypeVar("Item")


@dataclass
class Pack:
    """One batch of trials for several scenarios or seeds side by side, and for several sample sizes at once.

    `members` has, for each scenario and seed, the places in `cases` of its sample sizes, rising. `done` is how far
    the work has come, from 0 to 1.
    """

    cases: Sequence[Case]
    members: Sequence[Sequence[int]]
    number: int
    done: float = 0

    @property
    def trials(self) -> int:
        """Over all its cases."""
        return len(self.members) * len(self.members[0]) * _trials_in(self.cases[self.members[0][0]], self.number)

    def run(self, checkpoint: Checkpoint) -> list[tuple[int, Sums]]:
        """The sums of each of its cases, with the case's place."""
        largest = [self.cases[places[-1]] for places in self.members]
        batch, scenarios = new_batch(largest, self.number), [case.scenario for case in largest]

        def step() -> None:
            checkpoint()
            self.done = min(float(batch.treated[0]) / batch.most_patients(batch.design), 0.99)

        smaller = [self.cases[place].design for place in self.members[0][:-1]]
        sums = summed(batch.design, scenarios)
        by_size = zip(zip(*self.members, strict=True), batch.run_each(smaller, step), strict=True)
        return [pair for places, ended in by_size for pair in zip(places, sums(ended), strict=True)]


def batches_of(case: Case) -> int:
    return -(-case.settings.trials // BATCH_SIZE)


def new_batch(cases: Sequence[Case], number: int) -> Batch:
    """The batch with this number of cases that differ only in their scenarios and seeds."""
    case, kind = cases[0], _kind_of(cases[0])
    seeds = [one.settings.seed for one in cases]
    draws = Draws(seeds, number, _trials_in(case, number), kind.most_patients(case.design))
    batch = kind(case.design, Population(case.design, [one.scenario for one in cases], case.settings, draws))
    if case.prepare:
        case.prepare(batch)
    return batch


def packs_of(cases: Sequence[Case]) -> Iterator[Pack]:
    """Packs that cover every case, ordered so that the early cases finish first."""
    series = _grouped(range(len(cases)), lambda place: _all_but_size(cases[place]))
    for places in series:
        places.sort(key=lambda place: cases[place].design.max_patients)
    packed = []
    for alike in _grouped(series, lambda places: _all_but_truth([cases[place] for place in places])):
        case = cases[alike[0][-1]]
        room = min(_TRIALS_IN_PACK, _PATIENTS_IN_PACK // _kind_of(case).most_patients(case.design))
        count = -(-len(alike) // max(room // _trials_in(case, 0), 1))
        packed += [alike[len(alike) * part // count : len(alike) * (part + 1) // count] for part in range(count)]
    for members in sorted(packed, key=lambda members: min(members[0])):
        for number in range(batches_of(cases[members[0][0]])):
            yield Pack(cases, members, number)


def _kind_of(case: Case) -> type[Batch]:
    return COMPARATOR_BATCHES[case.comparator] if case.comparator else Batch


def _trials_in(case: Case, number: int) -> int:
    return min(BATCH_SIZE, case.settings.trials - number * BATCH_SIZE)


def _rules(case: Case) -> Hashable:
    """All but the sample size, the scenario and the seed. A forecast may already be past a smaller size."""
    forecast = case.prepare and (case.prepare, case.design.max_patients)
    return _DESIGN_BUT_SIZE(case.design), _SETTINGS_BUT_SEED(case.settings), case.comparator, forecast


def _all_but_size(case: Case) -> Hashable:
    return _rules(case), case.scenario, case.settings.seed


def _all_but_truth(series: Sequence[Case]) -> Hashable:
    return _rules(series[0]), *(case.design.max_patients for case in series)


def _grouped(items: Iterable[Item], key: Callable[[Item], Hashable]) -> list[list[Item]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return list(groups.values())
