"""A design's settings and a simulation's, in words, for workbooks and for the protocol."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from pkboin.design import Design
from pkboin.explain import phrases
from pkboin.simulation.settings import Settings
from pkboin.text import percent

_PK_FLOORS = {"closest": "The dose closest to the target", "below_target": "The closest dose under the target"}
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


def trial_title(design: Design) -> str:
    return f"{design.name} · {design.method}" if design.name else design.method


def design_facts(design: Design, methods: Sequence[str] = ()) -> list[Fact]:
    """The settings that any of the methods uses, or that the design's own does, and then the boundaries."""
    variants = [replace(design, method=method) for method in methods] or [design]
    uses_pk, measure = any(variant.uses_pk for variant in variants), exposure_heading(design)

    def setting(name: str, field: str, symbol: str = "") -> Fact:
        return Fact(name, getattr(design, field), symbol, field)

    def facts() -> Iterator[Fact]:
        yield Fact("Method", ", ".join(variant.method for variant in variants), field="method")
        yield Fact("Doses, lowest first", "; ".join(design.labels), field="doses")
        yield Fact("Starting dose", phrases.full_name(design, design.start_dose), field="start_dose")
        yield setting("Patients in a cohort", "cohort_size")
        yield setting("Most evaluable patients", "max_patients")
        yield setting("Highest acceptable DLT rate", "max_toxicity", "p_T")
        yield setting("Lowest acceptable response rate", "min_efficacy", "q_E")
        yield setting("Utility of no DLT and no response", "utility_neither", "u₂")
        yield setting("Utility of a DLT with a response", "utility_both", "u₃")
        yield setting("Safety cut-off", "safety_cutoff", "C_T")
        yield setting("Futility cut-off", "futility_cutoff", "C_E")
        if uses_pk:
            yield setting(f"PK target: mean {measure}", "pk_target", "r_P")
            yield setting("Low-exposure cut-off", "pk_cutoff", "C_P")
            yield Fact("PK floor", _PK_FLOORS[design.pk_floor], field="pk_floor")
        yield setting("Patients from which a dose between the boundaries does not escalate", "settle_at", "N*")
        yield Fact("Patients from which an untried next dose is tried", design.explore_at or "Off", field="explore_at")
        yield Fact("Patients on the next dose that finish the trial", design.stop_at or "Off", field="stop_at")
        yield setting("DLT window (days)", "dlt_window", "A_T")
        yield setting("Response window (days)", "response_window", "A_E")
        if any(variant.time_to_event for variant in variants):
            yield Fact("Enrolment waits while", _SUSPENSIONS[design.suspend], field="suspend")
        yield Fact("Escalation boundary", design.escalation_boundary, "λ_e")
        yield Fact("De-escalation boundary", design.deescalation_boundary, "λ_d")
        yield Fact("Utility benchmark", design.benchmark, "u_b")
        if uses_pk:
            yield Fact(f"Exposure threshold: mean {measure}", design.exposure_threshold, "ζ₁")

    return list(facts())


def simulation_facts(settings: Settings) -> list[Fact]:
    arrivals = "At fixed intervals" if settings.accrual == "fixed" else "At random (Poisson)"
    return [
        Fact("Trials for each scenario and method", settings.trials, field="trials"),
        # A spreadsheet keeps only 15 digits of a number.
        Fact("Seed", settings.seed if settings.seed < 10**11 else str(settings.seed), field="seed"),
        Fact("Spread of exposure between patients", settings.cv, "cv", "cv"),
        Fact("Link from exposure to outcomes", settings.g_p, "g_P", "g_p"),
        Fact("Correlation of DLT and response", settings.correlation, "ρ", "correlation"),
        Fact("Patients arrive", arrivals, field="accrual"),
        Fact("Days between patients", settings.accrual_days, field="accrual_days"),
        Fact("Share of events in the second half of their window", settings.late_share, field="late_share"),
        Fact("Days until a patient's exposure is known", settings.auc_delay, field="auc_delay"),
    ]


def exposure_heading(design: Design) -> str:
    """ "AUC (ng·h/mL)"."""
    return f"{design.pk_name} ({design.pk_unit})" if design.pk_unit else design.pk_name


def rank_note(design: Design) -> str:
    return (
        "Find each admissible dose's counts: the higher rank is the more desirable dose. Desirability is the chance "
        f"that the utility beats {percent(design.benchmark)}. Counts that meet the safety or futility rule have no "
        "rank. The table holds only when no outcome is pending."
    )


def boundary_note(design: Design) -> str:
    low, high = percent(design.escalation_boundary), percent(design.deescalation_boundary)
    return (
        f"Counts among the evaluable patients at one dose, with no outcome pending. The boundaries are {low} and "
        f"{high}. Between them, a dose with fewer than {design.settle_at} patients may also escalate. "
        "A dash means that no count does it."
    )
