"""The protocol's statistical section, part by part."""

from collections.abc import Iterator

from pkboin.design import Design
from pkboin.explain.flowchart import flowchart
from pkboin.reports import references
from pkboin.reports.protocol import (
    decision_tables,
    evidence,
    introduction,
    rules_in_brief,
    rules_in_detail,
    simulation_model,
    worked_example,
)
from pkboin.reports.protocol.document import Block, Flow, Heading, Prose
from pkboin.study.outcome import StudyResult

TITLE = "Statistical design"
DRAFT_MARK = "DRAFT: for a statistician's review. The highlighted places are still to be completed."


def blocks(design: Design, result: StudyResult | None = None, up_to: int | None = None) -> Iterator[Block]:
    """Raises `InputError` if `result` is not this design's own."""
    if result:
        result.require(design)
    yield from introduction.overview(design)
    yield from introduction.rationale(design)
    yield from evidence.against_others(result)
    yield from introduction.definitions(design)
    yield from rules_in_brief.rules(design)
    yield Heading("Flowchart", new_page=True)
    yield Flow("The decision at each review", flowchart(design))
    yield from worked_example.example(design)
    yield from evidence.sample_size(design, result)
    yield from evidence.simulations(result)
    yield from _references(design, result)
    yield from rules_in_detail.appendix(design)
    yield from decision_tables.appendix(design, up_to)
    if result:
        yield from simulation_model.appendix(result)


def _references(design: Design, result: StudyResult | None) -> Iterator[Block]:
    cited = [references.BOIN12, references.BOIN, references.THREE_PLUS_THREE, references.PKBOIN]
    if design.time_to_event or (result and any(arm.design.time_to_event for arm in result.arms)):
        cited.append(references.TITE_BOIN12)
    if result and result.random:
        cited.append(references.RANDOM_SCENARIOS)
    yield Heading("References")
    yield from map(Prose, sorted(cited))
