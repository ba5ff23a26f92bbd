"""Which designs to simulate, and how patients are drawn."""

from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from pkboin.design import METHODS
from pkboin.errors import InputError, Problem
from pkboin.simulation.settings import Settings
from pkboin_gui.widgets.basics import column, field, label
from pkboin_gui.widgets.form_field import FormField, number_text, typed_number, without_field_name

_FIELDS = {
    "trials": ("Trials", "For each scenario and design."),
    "seed": ("Seed", "The same seed, the same patients."),
    "cv": ("Spread of exposure (cv)", "Between patients at one dose."),
    "g_p": ("Link to outcomes (g_P)", "How much exposure moves risks."),
    "correlation": ("Correlation (ρ)", "Of DLT and response."),
    "accrual_days": ("Days between patients", "Their mean, if arrivals are random."),
    "late_share": ("Late-onset share", "In the second half. 0.5 is uniform."),
    "auc_delay": ("AUC delay, in days", "From a patient's start."),
}


class SettingsPanel(QWidget):
    """`changed` comes at every key, and `settled` when a field is left."""

    changed = Signal()
    settled = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.methods = {method: QCheckBox(method) for method in METHODS}
        self.entries = {name: field(name, width=68) for name in _FIELDS}
        self._fields = {
            name: FormField(title, self.entries[name], text, True) for name, (title, text) in _FIELDS.items()
        }
        self.poisson = QCheckBox("Random (Poisson) arrivals")
        designs = column(label("Designs to compare", "strong"), *self.methods.values(), spacing=3)
        self.setLayout(column(designs, *self._fields.values(), self.poisson, None, margin=2, spacing=6))
        for entry in self.entries.values():
            entry.textEdited.connect(self.changed)
            entry.editingFinished.connect(self.settled)
        for box in (*self.methods.values(), self.poisson):
            box.clicked.connect(self.changed)
            box.clicked.connect(self.settled)

    def load(self, methods: tuple[str, ...], settings: Settings) -> None:
        for method, box in self.methods.items():
            box.setChecked(method in methods)
        for name, entry in self.entries.items():
            entry.setText(number_text(getattr(settings, name)))
        self.poisson.setChecked(settings.accrual == "poisson")

    def read(self) -> tuple[tuple[str, ...], Settings]:
        """Marks each bad field, and raises `InputError` if there is one."""
        values: dict[str, Any] = {"accrual": "poisson" if self.poisson.isChecked() else "fixed"}
        problems = []
        for name, entry in self.entries.items():
            try:
                values[name] = typed_number(entry.text())
            except InputError as error:
                problems.append(Problem(str(error), name))
        try:
            settings = Settings(**values)
        except InputError as error:
            problems += error.problems
        complaints = {problem.field or "": without_field_name(problem) for problem in problems}
        for name, each in self._fields.items():
            each.complain(complaints.get(name, ""))
        if complaints:
            raise InputError(*(f"{_FIELDS[name][0]}: {text}" for name, text in complaints.items()))
        if not (methods := tuple(method for method, box in self.methods.items() if box.isChecked())):
            raise InputError("Choose at least one design.")
        return methods, settings
