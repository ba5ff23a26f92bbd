"""The progress of work that is done in steps."""

from collections.abc import Sequence

from pkboin.simulation.runner import Progress


def shares_of(progress: Progress | None, work: Sequence[int]) -> list[Progress | None]:
    """For each step, what reports its own progress as that of the whole."""

    def of_step(step: int) -> Progress | None:
        if progress is None:
            return None
        return lambda share: progress((sum(work[:step]) + share * work[step]) / max(sum(work), 1))

    return [of_step(step) for step in range(len(work))]
