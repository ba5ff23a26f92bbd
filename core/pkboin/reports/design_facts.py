"""A design's settings, in words, for workbooks and for the protocol."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pkboin.design import METHODS, Design
from pkboin.explain import phrases, tables
from pkboin.measures import correlation_matrix
from pkboin.pk_values import exposure_index
from pkboin.rounding import fixed
from pkboin.text import amount, listing, percent

_PK_FLOORS = {"closest": "The dose closest to the target", "below_target": "The closest dose under the target"}
_COMBINATIONS = {"weighted": "The given weights", "mahalanobis": "Mahalanobis distance"}
_SUSPENSIONS = {
    "over_half": "Over half of the patients at the current dose have an outcome pending",
    "half_per_outcome": "At least half of the DLTs, or of the responses, at the current dose are pending",
}


@dataclass(frozen=True)
class Fact:
    """`field` is the setting's name in a file. A value derived from settings has none."""

    name: str
    value: str | float
    symbol: str = ""
    field: str = ""

    @property
    def text(self) -> str:
        """A setting in full, and a derived value to four digits."""
        if isinstance(self.value, str):
            return self.value
        return f"{self.value:.12g}" if self.field else amount(self.value).replace(",", "")


def trial_title(design: Design) -> str:
    return f"{design.name} · {design.method}" if design.name else design.method


def design_facts(design: Design, methods: Sequence[str] = ()) -> list[Fact]:
    """The settings that any of the methods uses, or that the design's own does, and then the boundaries.

    An option is there only if it is on. A comparator adds no setting of its own.
    """
    variants = [replace(design, method=name) for name in methods or [design.method] if name in METHODS]
    uses_pk = any(variant.uses_pk for variant in variants)

    def facts() -> Iterator[Fact]:
        yield Fact("Method", design.method, field="method")
        yield Fact("Doses, lowest first", "; ".join(design.labels), field="doses")
        yield Fact("Starting dose", phrases.full_name(design, design.start_dose), field="start_dose")
        yield _setting(design, "Patients in a cohort", "cohort_size")
        yield _setting(design, "Most evaluable patients", "max_patients")
        yield _setting(design, "Highest acceptable DLT rate", "max_toxicity", "p_T")
        yield _setting(design, "Lowest acceptable response rate", "min_efficacy", "q_E")
        yield from _utility_facts(design)
        yield _setting(design, "Safety cut-off", "safety_cutoff", "C_T")
        yield _setting(design, "Futility cut-off", "futility_cutoff", "C_E")
        if uses_pk:
            yield from _exposure_facts(design)
        yield _setting(design, "Patients from which a dose between the boundaries does not escalate", "settle_at", "N*")
        yield Fact("Patients from which an untried next dose is tried", design.explore_at or "Off", field="explore_at")
        yield Fact("Patients on the next dose that finish the trial", design.stop_at or "Off", field="stop_at")
        yield from _start_and_safety_facts(design)
        yield _setting(design, "DLT window (days)", "dlt_window", "A_T")
        yield _setting(design, "Response window (days)", "response_window", "A_E")
        if any(variant.time_to_event for variant in variants):
            yield Fact("Enrolment waits while", _SUSPENSIONS[design.suspend], field="suspend")
        yield Fact("Escalation boundary", design.escalation_boundary, "λ_e")
        yield Fact("De-escalation boundary", design.deescalation_boundary, "λ_d")
        yield Fact("Utility benchmark", design.benchmark, "u_b")
        if uses_pk:
            yield Fact(f"Exposure threshold: {mean_heading(design)}", design.exposure_threshold, "ζ₁")
            weights = zip(design.pk_measures, design.pk_weights, strict=True)
            yield from (Fact(f"Weight of {measure.name} in the index", weight) for measure, weight in weights)

    return list(facts())


def differences(old: Design, new: Design) -> list[tuple[str, str, str]]:
    """Each setting that differs, but for the doses: its name, and its value before and after."""

    def settings(design: Design) -> dict[str, str]:
        facts = [Fact("Trial name", design.name, field="name"), *design_facts(design)]
        if not design.uses_pk and design.has_pk_target:
            facts += _exposure_facts(design)
        given = {fact.name: fact.text for fact in facts if fact.field not in ("", "doses")}
        return given | {"Starting dose": design.label(design.start_dose)}

    before, after = settings(old), settings(new)
    names = (name for name in after | before if before.get(name) != after.get(name))
    return [(name, before.get(name) or "not used", after.get(name) or "not used") for name in names]


def _setting(design: Design, name: str, field: str, symbol: str = "") -> Fact:
    return Fact(name, getattr(design, field), symbol, field)


def _utility_facts(design: Design) -> Iterator[Fact]:
    if not design.utilities:
        yield _setting(design, "Utility of no DLT and no response", "utility_neither", "u₂")
        yield _setting(design, "Utility of a DLT with a response", "utility_both", "u₃")
        return
    for outcome, scale, event, field in (
        ("toxicity", design.toxicity_scale, "a DLT", "dlt_from"),
        ("efficacy", design.efficacy_scale, "a response", "response_from"),
    ):
        if scale.graded:
            yield Fact(f"Levels of {outcome}", "; ".join(scale.names), field=f"{outcome}_levels")
            yield Fact(f"First level that counts as {event}", scale.names[scale.yes_from], field=field)
    for toxicity, scores in zip(level_titles(design, "dlt"), design.utilities, strict=True):
        pairs = zip(level_titles(design, "response"), scores, strict=True)
        yield Fact(f"Utilities with {toxicity}", "; ".join(f"{e} {u:g}" for e, u in pairs), field="utilities")


def _exposure_facts(design: Design) -> Iterator[Fact]:
    for measure in design.pk_measures:
        parts = [f"target {measure.target:.12g} {measure.unit}".strip()]
        parts += [f"weight {measure.weight:.12g}"] * (design.pk_combine == "weighted")
        parts += [f"cv {measure.cv}"] * (measure.cv is not None)
        yield Fact(f"PK measure: {measure.name}", "; ".join(parts), field="pk_measures")
    if design.pk_measures:
        yield Fact("The measures are combined by", _COMBINATIONS[design.pk_combine], field="pk_combine")
        matrix = correlation_matrix(len(design.pk_measures), design.pk_correlation)
        for (row, first), (column, second) in itertools.combinations(enumerate(design.pk_measures), 2):
            name = f"Correlation of {first.name} and {second.name}"
            yield Fact(name, float(matrix[row, column]), field="pk_correlation")
    elif design.binary_pk:
        yield _setting(design, f"PK target: a patient's {exposure_heading(design)}", "pk_target")
    else:
        yield _setting(design, f"PK target: {mean_heading(design)}", "pk_target", "r_P")
    if design.binary_pk:
        yield Fact("A patient's exposure counts as", "Target reached, or not", field="pk_outcome")
        yield _setting(design, "Share of patients who should reach the target", "pk_share", "r_P")
    yield _setting(design, "Low-exposure cut-off", "pk_cutoff", "C_P")
    yield Fact("PK floor", _PK_FLOORS[design.pk_floor], field="pk_floor")


def _start_and_safety_facts(design: Design) -> Iterator[Fact]:
    if design.titrate_up_to:
        yield Fact("Single patients up to", design.label(design.titrate_up_to), field="titrate_up_to")
    if design.toxicity_first:
        yield _setting(design, "Toxicity alone decides until a dose has this many patients", "toxicity_first", "S")
    if design.stay_on_one_of_three:
        yield Fact("After one DLT in three patients", "Treat three more", field="stay_on_one_of_three")
    if design.no_way_down == "stop":
        yield Fact("Too toxic, with every lower dose eliminated", "Stop the trial", field="no_way_down")
    if design.bound_mtd:
        yield Fact("The MTD's smoothed DLT rate", "Must be under the de-escalation boundary", field="bound_mtd")


def exposure_heading(design: Design) -> str:
    """What a patient's exposure is: "AUC (ng·h/mL)"."""
    if design.pk_measures:
        return "exposure index"
    return f"{design.pk_name} ({design.pk_unit})" if design.pk_unit else design.pk_name


def mean_heading(design: Design) -> str:
    """What a dose's r̂ is: "mean AUC (ng·h/mL)"."""
    return "share who reach the target" if design.binary_pk else f"mean {exposure_heading(design)}"


def level_titles(design: Design, outcome: str) -> list[str]:
    """The levels of "dlt" or of "response", named so that a plain yes or no is clear out of context."""
    scale, event = design.scale(outcome), phrases.OUTCOME_NAMES[outcome]
    return list(scale.names) if scale.graded else [f"no {event}", event]


def index_note(design: Design) -> str:
    """The index's weights, and a patient worked through it."""
    shares = list(zip(design.pk_measures, design.pk_weights, (1.2, 0.7, 1.0, 0.9), strict=False))
    formula = " + ".join(f"{weight:.3g} × {m.name} / {amount(m.target)}" for m, weight, _ in shares)
    values = listing(f"{m.name} {amount(share * m.target)}" for m, _, share in shares)
    index = exposure_index(design, np.array([share * m.target for m, _, share in shares])).item()
    return f"Index = {formula}. A patient with {values} has an index of {fixed(index, 2)}; the target is 1."


def rank_note(design: Design) -> str:
    return (
        "Find each admissible dose's counts: the higher rank is the more desirable dose. Desirability is the chance "
        f"that the utility beats {percent(design.benchmark)}. Counts that meet the safety or futility rule have no "
        f"rank. The table holds only when no outcome is pending. {tables.rank_note(design)}"
    ).rstrip()


def boundary_note(design: Design) -> str:
    return " ".join([*tables.boundary_notes(design), "A dash means that no count does it."])


def boundary_texts(design: Design, row: tables.BoundaryRow) -> list[str]:
    """Under `tables.boundary_columns`."""
    counts = (getattr(row, field) for field in tables.boundary_columns(design))
    return ["–" if count is None else str(count) for count in counts]
