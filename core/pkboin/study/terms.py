"""What a study calls each setting of a design and of a simulation, and how it writes their values."""

from collections.abc import Mapping
from typing import Any

TITLES = {
    "method": "Method",
    "doses": "Doses",
    "max_patients": "Sample size",
    "cohort_size": "Cohort size",
    "start_dose": "Starting dose level",
    "pk_target": "PK target",
    "max_toxicity": "Highest acceptable DLT rate",
    "min_efficacy": "Lowest acceptable response rate",
    "utility_neither": "Utility of no DLT and no response",
    "utility_both": "Utility of a DLT with a response",
    "safety_cutoff": "Safety cut-off",
    "futility_cutoff": "Futility cut-off",
    "pk_cutoff": "Low-exposure cut-off",
    "pk_name": "PK measure",
    "pk_unit": "PK unit",
    "settle_at": "Patients from which a dose settles",
    "explore_at": "Patients from which the next dose is tried",
    "stop_at": "Patients on a dose that finish the trial",
    "dlt_window": "DLT window (days)",
    "response_window": "Response window (days)",
    "pk_floor": "PK floor",
    "suspend": "Rule for waiting",
    "titrate_up_to": "Single patients up to level",
    "toxicity_first": "Toxicity first, until patients on a dose",
    "stay_on_one_of_three": "Stay on one DLT in three",
    "no_way_down": "With no way down",
    "bound_mtd": "Bounded MTD",
    "pk_measures": "PK measures",
    "pk_combine": "Index of the PK measures",
    "pk_correlation": "Correlation of the PK measures",
    "pk_outcome": "PK outcome",
    "pk_share": "Share who should reach the target",
    "toxicity_levels": "Toxicity levels",
    "efficacy_levels": "Efficacy levels",
    "dlt_from": "DLT from level",
    "response_from": "Response from level",
    "utilities": "Utility table",
    "trials": "Trials for each scenario and design",
    "seed": "Seed",
    "cv": "Spread of exposure (cv)",
    "g_p": "Link from exposure to outcomes (g_P)",
    "correlation": "Correlation of DLT and response",
    "accrual_days": "Days between patients",
    "accrual": "Patients arrive",
    "late_share": "Share of late-onset events",
    "auc_delay": "Days until exposure is known",
    "exposure": "Distribution of exposure",
    "toxicity_link": "Link to toxicity",
    "g_toxicity": "Strength of the link to toxicity",
    "efficacy_link": "Link to efficacy",
    "g_efficacy": "Strength of the link to efficacy",
}


def value_text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return f"{value:,.10g}"
    if isinstance(value, Mapping):
        return " ".join(f"{key} {value_text(part)}" for key, part in value.items()).removeprefix("name ")
    if isinstance(value, tuple):
        nested = any(isinstance(part, tuple | Mapping) for part in value)
        return (" / " if nested else ", ").join(map(value_text, value)) or "none"
    return str(value).replace("_", " ") or "none"


def changes_text(changes: Mapping[str, Any]) -> str:
    """ "Sample size: 30; Cohort size: 2"."""
    return "; ".join(f"{TITLES[name]}: {value_text(value)}" for name, value in changes.items()) or "No change"
