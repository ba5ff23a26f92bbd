"""How patients are simulated, with the links from exposure to outcomes drawn beside their settings."""

from typing import Any

from PySide6.QtWidgets import QComboBox, QWidget

from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.simulation.links import LINKS
from pkboin.simulation.settings import Settings
from pkboin.study.definition import Study
from pkboin.study.terms import TITLES
from pkboin_gui.pages.simulate.panel import Panel, built_from
from pkboin_gui.plots.simulation import LinkPlot
from pkboin_gui.widgets.basics import choice, column, field, holder, row, scrolling
from pkboin_gui.widgets.fold import Fold
from pkboin_gui.widgets.form_field import FormField, number_text

_LINKS = list(zip(("Linear, as in the paper", "Logit: S-shaped", "Emax: saturating"), LINKS, strict=True))
_CHOICES = {
    "accrual": [("At even intervals", "fixed"), ("At random (Poisson)", "poisson")],
    "exposure": [("Normal, cut off at 0", "normal"), ("Log-normal", "lognormal")],
    "toxicity_link": _LINKS,
    "efficacy_link": _LINKS,
}
_USUAL = {
    "accrual_days": "Their mean, if arrivals are random.",
    "accrual": "",
    "late_share": "Those in their window's second half. 0.5 is uniform.",
    "correlation": "Within a patient, from −1 to 1.",
    "cv": "Between patients at one dose.",
    "g_p": "How much a patient's own exposure moves their risks. 0 is not at all.",
    "auc_delay": "From a patient's start.",
}
_STRENGTH = "Blank takes the common strength above. Emax takes 0 to 1."
_FOLDED = {
    "exposure": "The mean and the spread stay the same.",
    "toxicity_link": "",
    "g_toxicity": _STRENGTH,
    "efficacy_link": "",
    "g_efficacy": _STRENGTH,
}
_MAY_BE_BLANK = ("g_toxicity", "g_efficacy")


class SettingsPanel(Panel):
    """The page puts the entries for the trials and the seed beside its Run button."""

    def __init__(self) -> None:
        super().__init__()
        helps = _USUAL | _FOLDED
        self.entries = {
            name: field(TITLES[name], width=80) for name in ("trials", "seed", *helps) if name not in _CHOICES
        }
        self.choices: dict[str, QComboBox] = {name: choice(TITLES[name], options) for name, options in _CHOICES.items()}
        editors: dict[str, QWidget] = {**self.entries, **self.choices}
        self.fields = {name: FormField(TITLES[name], editors[name], text, True) for name, text in helps.items()}
        self.fold = Fold("Other shapes", "For skewed exposure, or links that bend.", *map(self.fields.get, _FOLDED))
        self.plot = LinkPlot()
        form = scrolling(holder(column(*map(self.fields.get, _USUAL), self.fold, None, margin=4)))
        form.setFixedWidth(500)
        self.setLayout(row(form, (self.plot, 1), margin=8, spacing=16))
        for entry in self.entries.values():
            entry.textEdited.connect(self.changed)
        for box in self.choices.values():
            box.activated.connect(self.changed)

    def load(self, design: Design, study: Study) -> None:
        settings = study.settings
        for name, entry in self.entries.items():
            entry.setText("" if (value := getattr(settings, name)) is None else number_text(value))
        for name, box in self.choices.items():
            box.setCurrentIndex(box.findData(getattr(settings, name)))
        if any(getattr(settings, name) != getattr(Settings(), name) for name in _FOLDED):
            self.fold.set_open(True)

    def set_uses_pk(self, uses_pk: bool) -> None:
        self.fields["auc_delay"].setVisible(uses_pk or self.entries["auc_delay"].text() != "0")

    def read(self) -> dict[str, Any]:
        typed = {
            name: entry for name, entry in self.entries.items() if name not in _MAY_BE_BLANK or entry.text().strip()
        }
        settings, complaints = None, {}
        try:
            settings = built_from(
                Settings, typed, TITLES, **{name: box.currentData() for name, box in self.choices.items()}
            )
        except InputError as error:
            complaints = {problem.field: problem.message.partition(": ")[2] for problem in error.problems}
            raise
        finally:
            self.plot.display(settings)
            for name, each in self.fields.items():
                each.complain(complaints.get(name, ""))
                each.note.setVisible(bool(each.note.text()))
        return {"settings": settings}
