"""The design as a Word document: a draft of a protocol's statistical section."""

from pathlib import Path

from pkboin.design import Design
from pkboin.reports.design_facts import trial_title
from pkboin.reports.protocol.outline import DRAFT_MARK, TITLE, blocks
from pkboin.reports.word.writer import Writer
from pkboin.study.outcome import StudyResult


def write_protocol(path: Path, design: Design, result: StudyResult | None = None, up_to: int | None = None) -> None:
    """`result` must be this design's. `up_to` is the most patients in the desirability table.

    A failure raises WriteError and leaves the old file whole.
    """
    writer = Writer(TITLE, trial_title(design), DRAFT_MARK, design.labels)
    for block in blocks(design, result, up_to):
        writer.add(block)
    writer.save(path)
