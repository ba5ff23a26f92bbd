"""The protocol's opening: the design in a few lines, why it was chosen, and the terms that the sponsor defines."""

from collections.abc import Iterator

from pkboin.design import Design
from pkboin.reports.protocol.document import Blank, Block, Heading, Prose
from pkboin.text import amount, count, listing, percent


def overview(design: Design) -> Iterator[Block]:
    evidence = ["dose-limiting toxicity (DLT)", "response", *["exposure to the drug"] * design.uses_pk]
    sources = ["Lin et al., 2020", *["Zhou et al., 2022"] * design.time_to_event]
    sources += ["Sun and Tu, 2025"] * design.uses_pk
    yield Heading("Design")
    yield Prose(
        "The trial looks for the optimal biological dose (OBD): the tolerable dose with the best balance of benefit "
        f"and harm. It follows {design.method} ({'; '.join(sources)}), which assigns each cohort from the "
        f"{listing(evidence)} seen so far. The rules give a recommendation, and the trial's committee decides. A "
        "departure from a recommendation is recorded with its reason. Where a recommendation deserves questioning, as "
        "when its dose has had many DLTs or few patients, the committee is given a caution beside it."
    )
    singly = f" Doses up to {design.label(design.titrate_up_to)} may be given to single patients."
    yield Prose(
        f"It has {count(design.dose_count, 'dose')}: {listing(design.labels)}. Up to "
        f"{count(design.max_patients, 'evaluable patient')} will be treated, in cohorts of {design.cohort_size}, "
        f"starting at {design.label(design.start_dose)}.{singly * bool(design.titrate_up_to)} A dose is acceptable if "
        f"its DLT rate is at most {percent(design.max_toxicity)} and its response rate is at least "
        f"{percent(design.min_efficacy)}." + f" The target for exposure is {exposure_aim(design)}." * design.uses_pk
    )


def exposure_aim(design: Design) -> str:
    """ "a mean AUC of 6,000 ng·h/mL"."""
    name, target = design.pk_name, f"{amount(design.pk_target)} {design.pk_unit}".strip()
    if design.pk_measures:
        name, target = f"index of {listing(measure.name for measure in design.pk_measures)}", "1"
    if design.binary_pk:
        return f"{percent(design.pk_share)} of patients with their {name} at {target} or more"
    return f"a mean {name} of {target}"


def rationale(design: Design) -> Iterator[Block]:
    yield Heading("Why this design")
    yield Prose(
        "A 3+3 design (Storer, 1989) and BOIN (Liu and Yuan, 2015) look at toxicity alone, and find the maximum "
        "tolerated dose (MTD). Where response levels off or falls at higher doses, the MTD adds toxicity and no "
        f"benefit. {design.method} keeps BOIN's limits on toxicity, and within them compares doses by a utility that "
        "weighs response against DLT. It fits no dose-response curve, so its rules can be set out in advance."
    )
    if design.uses_pk:
        yield Prose(
            "Exposure can be measured in every patient, and is known before response is. The design uses it to "
            "leave doses that give too little drug, and to reconsider lower doses that give enough. This helps only "
            "if the target is about right: one that is too high steers the trial away from a good lower dose."
        )
        yield Blank("Basis of the PK target.", "the non-clinical or clinical evidence for it, and how uncertain it is")
    if design.time_to_event:
        yield Prose(
            f"Outcomes take up to {max(design.dlt_window, design.response_window):g} days to assess. Patients who are "
            "still being followed count in part, so a cohort can often begin before the last has finished."
        )


def definitions(design: Design) -> Iterator[Block]:
    yield Heading("Definitions")
    for outcome, lead, window, wanted in (
        ("dlt", "DLT", design.dlt_window, "the events, grades and attribution that count, and the grading system"),
        ("response", "Response", design.response_window, "the criteria, the schedule of assessment, and who assesses"),
    ):
        scale = design.scale(outcome)
        levels = f" Its levels are {listing(scale.names)}, and it counts from {scale.names[scale.yes_from]}."
        yield Blank(f"{lead}. It is assessed over {window:g} days.{levels * scale.graded}", wanted)
    yield Blank(
        "Evaluability. A patient with a DLT is always evaluable, and one who is not evaluable is replaced.",
        "the least treatment and follow-up that make a patient evaluable",
    )
    if design.uses_pk:
        measures = [measure.name for measure in design.pk_measures] or [design.pk_name]
        yield Blank(f"Exposure. It is measured by {listing(measures)}.", "the analyte, the dosing day and the sampling")
