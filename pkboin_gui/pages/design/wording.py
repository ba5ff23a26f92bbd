"""The design form's words: for each field its name, with the paper's symbol, and one line of help."""

FIELDS = {
    "name": ("Trial name", "Printed on every report."),
    "method": ("Method", "PK designs also use exposure. TITE designs decide while outcomes are still pending."),
    "doses": (
        "Doses",
        "Lowest first: amounts and a unit, or any labels. Spare lines at the end are ignored. "
        "Left all blank, the doses are just numbered.",
    ),
    "start_dose": ("Starting dose", "The first cohort's dose."),
    "cohort_size": ("Cohort size", "Patients treated between two decisions."),
    "max_patients": ("Sample size (N)", "Evaluable patients in the whole trial."),
    "max_toxicity": ("Highest acceptable DLT rate (p_T)", "Such as 0.35 or 35%. It sets the two boundaries."),
    "min_efficacy": ("Lowest acceptable response rate (q_E)", "A dose that is very likely under this is dropped."),
    "utilities": ("Utility of each outcome (u₂, u₃)", "From 0 to 100. Raise “DLT and response” to favour efficacy."),
    "dlt_window": ("DLT window, in days (A_T)", "A “No” counts only once this has passed."),
    "response_window": ("Response window, in days (A_E)", "The time allowed for a response."),
    "pk_name": ("PK measure", "Such as AUC or Cmax."),
    "pk_unit": ("Its unit", "Such as ng·h/mL. The target and the patients' values must share it."),
    "pk_target": (
        "PK target (r_P)",
        "The mean exposure at which the drug should work. 6000 is only the paper's example.",
    ),
    "preset": ("Rules", "The paper's tables came from two rules that differ from its text."),
    "safety_cutoff": ("Safety cut-off (C_T)", "How sure it must be that a dose is too toxic, to eliminate it."),
    "futility_cutoff": ("Futility cut-off (C_E)", "How sure it must be that a dose is ineffective, to eliminate it."),
    "pk_cutoff": ("PK cut-off (C_P)", "How sure it must be that exposure is under the target, to eliminate a dose."),
    "settle_at": ("Settle at (N*)", "With this many patients, a dose between the boundaries does not escalate."),
    "explore_at": ("Explore at", "With this many patients at a dose, an untried next dose is tried. 0 is never."),
    "stop_at": ("Finish early at", "Finish when the next dose already has this many patients. 0 is never."),
    "pk_floor": ("PK floor", "The lowest dose that can be selected at the end."),
    "suspend": ("Wait while", "When too little is known at the current dose to decide."),
}
SECTIONS = {
    "Trial": ("name", "method", "doses", "start_dose", "cohort_size", "max_patients"),
    "Toxicity and efficacy": ("max_toxicity", "min_efficacy", "utilities", "dlt_window", "response_window"),
    "Exposure": ("pk_name", "pk_unit", "pk_target"),
    "Variant": ("preset",),
}
RARELY_CHANGED = (
    "safety_cutoff",
    "futility_cutoff",
    "pk_cutoff",
    "settle_at",
    "explore_at",
    "stop_at",
    "pk_floor",
    "suspend",
)
CHOICES = {
    "pk_floor": (("Closest to the target", "closest"), ("Closest under the target", "below_target")),
    "suspend": (
        ("Over half of the patients are pending", "over_half"),
        ("Half of either outcome is pending", "half_per_outcome"),
    ),
}


def short_title(name: str) -> str:
    """A field's name without its symbol."""
    return FIELDS[name][0].partition(" (")[0] if name in FIELDS else name.replace("_", " of ").capitalize()
