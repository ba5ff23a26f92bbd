"""The design form, for a variant of the design."""

from dataclasses import replace

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QWidget

from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.simulation.cases import ALL_METHODS
from pkboin.study.arms import Variant, variant_arm, variant_between
from pkboin.study.definition import Study
from pkboin.study.fitting import fitted
from pkboin.study.terms import changes_text
from pkboin.text import sentence_case
from pkboin_gui.dialogs import messages
from pkboin_gui.pages.design.form import DesignForm
from pkboin_gui.widgets.basics import Notice, field, label, row


class VariantDialog(messages.Dialog):
    """`study` has the variant at `index`, and is None while it cannot be used."""

    def __init__(self, parent: QWidget, design: Design, study: Study, index: int, variant: Variant) -> None:
        super().__init__(parent, "A variant of the design", "Keep the variant")
        self._base, self._study, self._index = study.with_target(design), study, index
        self.study: Study | None = None
        self.name, self.form, self.notice = (
            field("Name of the variant", variant.name, 260),
            DesignForm(),
            Notice("caution"),
        )
        self._changes = label(role="muted")
        self.form.preview.basis = lambda tried: (
            [fitted(tried, each) for each in (self.study or study).scenarios_for(design)],
            study.settings,
        )
        self.form.fields["name"].setEnabled(False)
        self.lay_out(row(label("Name", "strong", False), self.name, (self._changes, 1)), self.notice, (self.form, 1))
        self.resize(parent.window().size().boundedTo(QSize(1320, 900)) - QSize(40, 40))
        self.form.changed.connect(self._read)
        self.name.textEdited.connect(self._read)
        try:
            shown = variant.applied_to(self._base)
        except InputError:
            shown = self._base
        self.form.load(shown, shown.has_pk_target or study.pk_target is not None)
        self.name.selectAll()

    def _read(self) -> None:
        self.study, problem, variants = None, "", self._study.variants
        if changed := self.form.design:
            variant = variant_between(self._base, changed, self.name.text().strip())
            self._changes.setText(changes_text(variant.changes))
            study = replace(self._study, variants=(*variants[: self._index], variant, *variants[self._index + 1 :]))
            try:
                variant_arm(self._base, variant)
                others = (*ALL_METHODS, *(other.name for other in study.variants if other is not variant))
                if variant.name.casefold() in map(str.casefold, others):
                    raise InputError(f"another design is named “{variant.name}”")
                self.study = study if variant.changes else None
            except InputError as error:
                problem = sentence_case(str(error))
        self.notice.say(problem)
        self.accept_button.setEnabled(self.study is not None)
