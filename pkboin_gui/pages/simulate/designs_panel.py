"""What the design is compared with: other methods, the comparators, and named variants of it."""

import itertools
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox

from pkboin.design import METHODS, Design
from pkboin.errors import InputError
from pkboin.reports.study import content
from pkboin.simulation.cases import ALL_METHODS
from pkboin.simulation.results import MEASURES
from pkboin.study.arms import Variant, usual_comparators
from pkboin.study.definition import Study
from pkboin.study.outcome import CORRECT, StudyResult
from pkboin_gui import theme
from pkboin_gui.models.cells import Cell, Heading
from pkboin_gui.pages.simulate.panel import Panel, built_from
from pkboin_gui.pages.simulate.variant_dialog import VariantDialog
from pkboin_gui.widgets.basics import button, column, field, holder, label, no_mnemonic, row
from pkboin_gui.widgets.form_field import FormField, number_text
from pkboin_gui.widgets.table import Table

_ABOUT_COMPARATORS = "All treat the same simulated patients. BOIN and 3+3 aim at the MTD, and ignore response."
_ABOUT_VARIANTS = "A variant is this design with any settings changed. It runs beside it in every result."
_LEAD = 2  # the columns before the variants


class DesignsPanel(Panel):
    adoption_wanted = Signal(Variant)

    def __init__(self) -> None:
        super().__init__()
        self._design, self._study, self._writable = Design(), Study(), True
        self._result: StudyResult | None = None
        self.methods = {method: QCheckBox(method) for method in ALL_METHODS}
        self.target = field("PK target", width=90)
        self._target_field = FormField("PK target", self.target, "For the methods that use PK.", True)
        self.table = Table("The design and its variants", widest=260)
        self.table.setSelectionBehavior(Table.SelectionBehavior.SelectColumns)
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.add, self.edit = button("Add a variant…", self._add), button("Change…", self._edit)
        self.remove, self.adopt = button("Remove", self._remove), button("", self._adopt)
        boxes = column(*self.methods.values(), spacing=4)
        heading = label("Compare with", "strong")
        side = holder(column(heading, boxes, label(_ABOUT_COMPARATORS, "help"), self._target_field, None))
        side.setFixedWidth(235)
        tools = row(self.add, self.edit, self.remove, self.adopt, None)
        variants = column(
            label("Variants", "strong"), label(_ABOUT_VARIANTS, "help"), tools, (self.table, 1), spacing=6
        )
        self.setLayout(row(side, (variants, 1), margin=10, spacing=16))
        for box in self.methods.values():
            box.clicked.connect(self._choose_methods)
        self.target.textEdited.connect(self.changed)
        self.table.selectionModel().selectionChanged.connect(self._enable)
        self.table.doubleClicked.connect(self._edit)

    def load(self, design: Design, study: Study) -> None:
        self._design, self._study = design, study
        for method, box in self.methods.items():
            box.setChecked(method in (design.method, *study.comparators_for(design)))
            box.setEnabled(method != design.method)
            box.setText(method + " (this design)" * (method == design.method))
        target = study.pk_target or (design.pk_target if design.has_pk_target else None)
        self.target.setText("" if target is None else number_text(target))
        self._show()

    def follow(self, study: Study) -> None:
        """A variant is previewed under the scenarios and settings as they now stand."""
        self._study = replace(self._study, scenarios=study.scenarios, settings=study.settings)

    def set_writable(self, writable: bool) -> None:
        self._writable = writable
        self._enable()

    def read(self) -> dict[str, Any]:
        design, study = self._design, self._study
        ticked = [method for method in METHODS if self.methods[method].isChecked()]
        methods = [*ticked, *(variant.changes.get("method", "") for variant in study.variants)]
        asked = not (design.uses_pk or design.pk_measures) and any("PK" in method for method in methods)
        self._target_field.setVisible(asked)
        self._target_field.complain("")
        try:
            if asked:
                typed = {"pk_target": self.target} if self.target.text().strip() else {}
                study = replace(study, pk_target=built_from(Study, typed, {"pk_target": "PK target"}).pk_target)
            study.arms(design)
        except InputError as error:
            if error.problems[0].field == "pk_target":
                self._target_field.complain("type a number over 0: this design has no target of its own")
            raise
        self._study = study
        return {name: getattr(study, name) for name in ("comparators", "variants", "pk_target")}

    def display(self, result: StudyResult | None) -> None:
        self._result = result
        self._show()

    def _choose_methods(self) -> None:
        ticked = tuple(name for name, box in self.methods.items() if box.isChecked() and box.isEnabled())
        usual = set(ticked) == set(usual_comparators(self._design))
        self._study = replace(self._study, comparators=None if usual else ticked)
        self.changed.emit()

    def _show(self) -> None:
        shown = content.variants_table(self._design, self._study, self._result)
        selected = self._selected()
        rows = []
        for (title, own, *others), values in zip(shown.texts(), shown.rows, strict=True):
            is_setting = isinstance(values[1], str)
            cells = [
                Cell(title, theme.MUTED),
                Cell(own),
                *(Cell(text, bold=is_setting and text != own) for text in others),
            ]
            rows.append([cell._replace(starts_group=title == MEASURES[CORRECT]) for cell in cells])
        self.table.fill([Heading(text) for text in shown.headings], rows)
        if self._study.variants:
            self.table.selectColumn(_LEAD + min(selected or 0, len(self._study.variants) - 1))
        self._enable()

    def _selected(self) -> int | None:
        places = [index.column() - _LEAD for index in self.table.selectionModel().selectedColumns()]
        return places[0] if places and 0 <= places[0] < len(self._study.variants) else None

    def _enable(self) -> None:
        selected = self._selected()
        for each in (self.edit, self.remove, self.adopt):
            each.setVisible(bool(self._study.variants))
            each.setEnabled(selected is not None and (self._writable or each is not self.adopt))
        name = "it" if selected is None else f"“{self._study.variants[selected].name[:30]}”"
        self.adopt.setText(no_mnemonic(f"Adopt {name} as the design"))

    def _add(self) -> None:
        taken = {variant.name for variant in self._study.variants}
        name = next(name for number in itertools.count(1) if (name := f"Variant {number}") not in taken)
        self._ask(len(self._study.variants), Variant(name))

    def _edit(self) -> None:
        if (index := self._selected()) is not None:
            self._ask(index, self._study.variants[index])

    def _ask(self, index: int, variant: Variant) -> None:
        dialog = VariantDialog(self, self._design, self._study, index, variant)
        if dialog.run() and dialog.study:
            self._study = dialog.study
            self._changed_variants()
            self.table.selectColumn(_LEAD + index)

    def _remove(self) -> None:
        if (index := self._selected()) is not None:
            variants = self._study.variants
            self._study = replace(self._study, variants=variants[:index] + variants[index + 1 :])
            self._changed_variants()

    def _changed_variants(self) -> None:
        self._show()
        self.changed.emit()

    def _adopt(self) -> None:
        if (index := self._selected()) is not None:
            self.adoption_wanted.emit(self._study.variants[index])
