"""The example trials. Their patients are synthetic, and each opens as a new trial file."""

from dataclasses import dataclass, replace

from pkboin.days import Day, parse_day
from pkboin.design import Design
from pkboin.files.design_file import read_design
from pkboin.files.patients.patient_list import read_list
from pkboin.patients import Patient
from pkboin.record import committee, edits
from pkboin.record.book import Book
from pkboin.record.rows import row_of
from pkboin_resources import FOLDER

_AUTHOR = "Synthetic example"
_DATA_DATE = parse_day("2026-06-30")


@dataclass(frozen=True)
class Example:
    stem: str
    title: str
    description: str

    def book(self) -> Book:
        """The trial entered cohort by cohort, with each earlier decision recorded on the eve of the next cohort."""
        design = read_design(FOLDER / "examples" / f"{self.stem}.toml")
        patients = read_list(FOLDER / "examples" / f"{self.stem}.csv", design).patients
        first_starts = {patient.cohort: patient.start_date or 0 for patient in reversed(patients)}
        days = [start - 1 for start in sorted(first_starts.values())[1:]]
        book = Book.new(design, min(first_starts.values()), _AUTHOR)
        for day in (*days, _DATA_DATE):
            book.commit(edits.move_cutoff(book.state, day), _AUTHOR)
            known = [row_of("", _known_on(design, p, day)).cells for p in patients if (p.start_date or 0) <= day]
            changed = {row.key: cells for row, cells in zip(book.state.rows, known, strict=False)}
            book.commit(edits.edit_patients(book.state, "Enter data", changed, known[len(changed) :]), _AUTHOR)
            if day != _DATA_DATE:
                dose = committee.decision_to_record(book.state).dose
                book.commit(committee.record_decision(book.state, dose, "Safety committee"), _AUTHOR)
        return book


EXAMPLES = (
    Example(
        "pk", "PK changes the decision", "PKBOIN-12, under way. Exposure points to another dose than BOIN12 would."
    ),
    Example("tite", "Outcomes are pending", "TITE-PKBOIN-12. The decision is made while patients are still followed."),
    Example("finished", "A finished trial", "PKBOIN-12, all patients treated. See how the final dose is selected."),
    Example("fih", "First in human", "Single patients at first, RECIST categories, and two PK measures."),
)


def _known_on(design: Design, patient: Patient, day: Day) -> Patient:
    start = patient.start_date or 0
    if (patient.dlt_date or start + design.dlt_window) > day:
        patient = replace(patient, dlt=None, dlt_date=None, dlt_level="", dlt_term="", dlt_grade=None)
    if (patient.response_date or start + design.response_window) > day:
        patient = replace(patient, response=None, response_date=None, response_level="")
    return patient
