"""The design form's words: for each field its name, with the paper's symbol, and one line of help."""

from pkboin.errors import Problem
from pkboin_gui.widgets.form_field import without_field_name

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
    "plain_utilities": (
        "Utility of each outcome (u₂, u₃)",
        "From 0 to 100. Raise “DLT and response” to favour efficacy.",
    ),
    "dlt_window": ("DLT window, in days (A_T)", "A “No” counts only once this has passed."),
    "response_window": ("Response window, in days (A_E)", "The time allowed for a response."),
    "pk_name": ("PK measure", "Such as AUC or Cmax."),
    "pk_unit": ("Its unit", "Such as ng·h/mL. The target and the patients' values must share it."),
    "pk_target": (
        "PK target (r_P)",
        "The mean exposure at which the drug should work. 6000 is only the paper's example.",
    ),
    "preset": ("Rules", "The paper's tables came from two rules that differ from its text."),
    "titrate_up_to": ("Single patients up to", "Accelerated titration: one patient a dose, until the first DLT."),
    "toxicity_first": (
        "Toxicity alone until (S)",
        "Go by DLTs alone, and wait for no response, until some dose has this many patients. 0 is off.",
    ),
    "stay_on_one_of_three": (
        "After 1 DLT in 3",
        "A 3+3 always treats three more. It needs a DLT limit of 20% or more.",
    ),
    "no_way_down": (
        "Too toxic, with no way down",
        "When every lower dose is eliminated. The lowest dose never stops so.",
    ),
    "bound_mtd": ("The MTD may be", "The published rule can select a dose whose DLT rate calls for de-escalation."),
    "pk_outcome": (
        "A patient's exposure counts as",
        "Yes or no suits a threshold, such as a trough that must be passed.",
    ),
    "pk_share": ("Share who should reach the target", "Such as 0.5 or 50%. It takes the place of the mean."),
    "pk_measures": (
        "Several measures",
        "They are combined into one index, whose target is 1. The cv is a measure's spread between patients.",
    ),
    "pk_combine": ("Combine them by", "Mahalanobis gives more weight to a measure that varies less."),
    "pk_correlation": ("Their correlation", "From −1 to 1. Simulation uses it too."),
    "grades": (
        "Levels and their utilities",
        "Mildest and worst first. Scores run from 0 to 100, and may not rise with toxicity or fall with efficacy.",
    ),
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
    "Toxicity and efficacy": ("max_toxicity", "min_efficacy", "plain_utilities", "dlt_window", "response_window"),
    "Exposure": ("pk_name", "pk_unit", "pk_target"),
    "Variant": ("preset",),
}
# For each closed section, when to use it and its fields.
FOLDS = {
    "A faster start": (
        "For a first-in-human trial whose lowest doses are expected to do nothing.",
        ("titrate_up_to", "toxicity_first"),
    ),
    "Stricter safety": (
        "When the committee wants more caution than the published rules give.",
        ("stay_on_one_of_three", "no_way_down", "bound_mtd"),
    ),
    "Other PK outcomes": (
        "When exposure is a yes or no, or several measures matter.",
        ("pk_outcome", "pk_share", "pk_measures", "pk_combine", "pk_correlation"),
    ),
    "Graded outcomes": ("When stable disease, or a toxicity short of a DLT, should count.", ("grades",)),
    "Rarely changed settings": (
        "Cut-offs, and the counts at which the rules change.",
        ("safety_cutoff", "futility_cutoff", "pk_cutoff", "settle_at", "explore_at", "stop_at", "pk_floor", "suspend"),
    ),
}
CHOICES: dict[str, tuple[tuple[str, object], ...]] = {
    "stay_on_one_of_three": (("Follow the boundaries", False), ("Treat three more", True)),
    "no_way_down": (("Stay", "stay"), ("Stop the trial", "stop")),
    "bound_mtd": (("Any dose not eliminated for safety", False), ("Only under the de-escalation boundary", True)),
    "pk_outcome": (("Its value", "continuous"), ("Yes or no: the target was reached", "binary")),
    "pk_combine": (("The given weights", "weighted"), ("Mahalanobis distance", "mahalanobis")),
    "pk_floor": (("Closest to the target", "closest"), ("Closest under the target", "below_target")),
    "suspend": (
        ("Over half of the patients are pending", "over_half"),
        ("Half of either outcome is pending", "half_per_outcome"),
    ),
}


_PLACES = dict.fromkeys(("utility_neither", "utility_both"), "plain_utilities") | dict.fromkeys(
    ("toxicity_levels", "efficacy_levels", "dlt_from", "response_from", "utilities"), "grades"
)
# A design file's names, as the form calls them.
_IN_WORDS = {
    "pk_measures, ": "",
    "pk_measures": "the list",
    "pk_combine “mahalanobis”": "this way of combining",
    "“weighted”": "the given weights",
    "pk_correlation": "the correlation",
    "toxicity_levels": "toxicity",
    "efficacy_levels": "efficacy",
    "dlt_from": "“A DLT from”",
    "response_from": "“A response from”",
    "utilities": "the table",
    "stay_on_one_of_three": "this",
    "a max_toxicity": "an acceptable DLT rate",
    "toxicity_first": "the first stage's size",
}


def place_of(setting: str) -> str:
    """The form's field that holds one of the design's settings."""
    return _PLACES.get(setting, setting)


def complaint(problem: Problem) -> str:
    """The list of measures has many entries, so its problems keep the name of theirs."""
    message = problem.message if problem.field == "pk_measures" else without_field_name(problem)
    for name, words in _IN_WORDS.items():
        message = message.replace(name, words)
    return message


def short_title(name: str) -> str:
    """A field's name without its symbol."""
    return FIELDS[name][0].partition(" (")[0]
