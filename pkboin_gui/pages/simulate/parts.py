"""The further questions of a study, each with its settings, its answer in words, a plot and a table."""

from typing import Any

from PySide6.QtWidgets import QCheckBox, QWidget

from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.reports.study import content
from pkboin.simulation.results import MEASURES
from pkboin.study.definition import Aim, Study
from pkboin.study.findings import findings
from pkboin.study.outcome import CHARTED, CORRECT, StudyResult, means
from pkboin.study.sweep import SWEEPABLE, example_values, sweepable_for, typed_sweep
from pkboin_gui.pages.simulate.panel import Panel, built_from, fill
from pkboin_gui.plots import base
from pkboin_gui.plots.study import CurvesPlot, RowsPlot
from pkboin_gui.widgets.basics import Item, choice, column, field, holder, label, offer, row
from pkboin_gui.widgets.form_field import number_text
from pkboin_gui.widgets.table import Table


class _Part(Panel):
    """`asked` is ticked if the study includes this part. Typing in one of its settings ticks it."""

    topic = ""

    def __init__(self, question: str, about: str, settings: list[Item], answer: Item) -> None:
        super().__init__()
        self._about = about
        self.result: StudyResult | None = None
        self.asked, self.words, self._answer = QCheckBox(question), label(), holder(column(answer))
        self._blank = QWidget()
        self.setLayout(column(row(self.asked, *settings), self.words, (self._answer, 1), (self._blank, 1), margin=10))
        self.asked.clicked.connect(self.changed)

    def display(self, result: StudyResult | None) -> None:
        self.result = result if result and self._is_in(result) else None
        found = [each.text for each in findings(self.result) if each.topic == self.topic] if self.result else []
        self.words.setText(found[0] if found else self._about)
        self._answer.setVisible(self.result is not None)
        self._blank.setVisible(self.result is None)
        self._redraw()

    def _redraw(self) -> None:
        if self.result:
            self._draw(self.result)

    def _touched(self) -> None:
        self.asked.setChecked(True)
        self.changed.emit()

    def _is_in(self, result: StudyResult) -> bool:
        raise NotImplementedError

    def _draw(self, result: StudyResult) -> None:
        raise NotImplementedError


class TargetPart(_Part):
    topic = "target"

    def __init__(self) -> None:
        self.plot, self.table = CurvesPlot("If the PK target is wrong"), Table("If the PK target is wrong")
        about = (
            "The study moves the target over and under the true OBD's exposure in each scenario, and compares the "
            "design with and without PK."
        )
        super().__init__(
            "Ask what happens if the PK target is wrong", about, [None], row((self.plot, 3), (self.table, 2))
        )

    def load(self, design: Design, study: Study) -> None:
        self.asked.setChecked(study.check_target)

    def read(self) -> dict[str, Any]:
        return {"check_target": self.asked.isChecked()}

    def _is_in(self, result: StudyResult) -> bool:
        return content.target_table(result) is not None

    def _draw(self, result: StudyResult) -> None:
        if (check := result.target) and (table := content.target_table(result)):
            (with_pk, without), level = check.methods, check.correct_without_pk
            curves = {
                with_pk: list(zip(check.factors, check.correct, strict=True)),
                without: [(factor, level) for factor in check.factors],
            }
            self.plot.order = [*result.results, without]
            self.plot.display(
                table.headings[0], [(x / 2, f"{x / 2:g}") for x in range(9)], {MEASURES[CORRECT]: curves}, 100
            )
            self.plot.place.place(1, "On target")
            fill(self.table, table, 18)


class RandomPart(_Part):
    topic = "random"

    def __init__(self) -> None:
        self._titles = {"random_scenarios": "Random scenarios", "random_trials": "Trials in each random scenario"}
        self.entries = {name: field(title, width=60) for name, title in self._titles.items()}
        self.measure = choice("Measure", [(title, name) for name, title in MEASURES.items()])
        self.plot, self.table = RowsPlot("Random scenarios"), Table("Percentiles over the scenarios")
        self.by_target = Table("By the place of the target")
        scenarios, trials = self.entries.values()
        settings: list[Item] = [scenarios, _words("random scenarios of"), trials, _words("trials each"), None]
        tables = column(row(self.measure, None), (self.table, 1), (self.by_target, 1))
        about = "Scenarios that nobody chose show how the designs fare beyond the cases that you thought of."
        super().__init__("Draw", about, settings, row((self.plot, 1), (tables, 1)))
        self.measure.activated.connect(self._redraw)
        for entry in self.entries.values():
            entry.textEdited.connect(self._touched)

    def load(self, design: Design, study: Study) -> None:
        self.asked.setChecked(bool(study.random_scenarios))
        for name, entry in self.entries.items():
            entry.setText(number_text(getattr(study, name) or getattr(Study(), name)))

    def read(self) -> dict[str, Any]:
        if not self.asked.isChecked():
            return {"random_scenarios": 0}
        study = built_from(Study, self.entries, self._titles)
        return {name: getattr(study, name) for name in self.entries}

    def _is_in(self, result: StudyResult) -> bool:
        return result.random is not None

    def _draw(self, result: StudyResult) -> None:
        measure = self.measure.currentData()
        if (random := result.random) and (table := content.random_table(result, measure)):
            self.plot.order = names = list(result.results)
            values = {name: means(random.results[name], measure) for name in names}
            self.plot.boxes(MEASURES[measure], values, {name: random.percentiles(name, measure) for name in names})
            fill(self.table, table, 10)
            by_target = content.random_by_target(result, measure)
            self.by_target.setVisible(by_target is not None)
            if by_target:
                fill(self.by_target, by_target, 10, at_hyphens=True)


class SizePart(_Part):
    topic = "sample_size"

    def __init__(self) -> None:
        self._titles = {"correct": "Correct selection to reach", "up_to": "Most patients to try"}
        self.entries = {name: field(title, width=56) for name, title in self._titles.items()}
        self.plot, self.table = CurvesPlot("Sample size"), Table("Correct selection by sample size")
        correct, up_to = self.entries.values()
        settings: list[Item] = [correct, _words("% of trials, trying up to"), up_to, _words("patients"), None]
        about = "Type the aim and run the study. It tries whole cohorts, and averages over the scenarios."
        question = "Find the smallest sample size that is correct in"
        super().__init__(question, about, settings, row((self.plot, 1), (self.table, 1)))
        for entry in self.entries.values():
            entry.textEdited.connect(self._touched)

    def load(self, design: Design, study: Study) -> None:
        self.asked.setChecked(study.aim is not None)
        self.entries["correct"].setText(number_text(study.aim.correct) if study.aim else "")
        self.entries["up_to"].setText(number_text((study.aim or Aim).up_to))

    def read(self) -> dict[str, Any]:
        return {"aim": built_from(Aim, self.entries, self._titles) if self.asked.isChecked() else None}

    def _is_in(self, result: StudyResult) -> bool:
        return bool(result.sizes)

    def _draw(self, result: StudyResult) -> None:
        if (aim := result.study.aim) and (table := content.size_table(result)):
            curves = {
                name: [(p.max_patients, p.correct.mean) for p in own.points] for name, own in result.sizes.items()
            }
            ticks = [(tick, f"{tick:g}") for tick in sorted({*base.round_ticks(0, aim.up_to, 10), aim.up_to})]
            self.plot.order = list(result.results)
            self.plot.display("Most patients", ticks, {MEASURES[CORRECT]: curves}, 100)
            self.plot.level.place(aim.correct, f"Aim: {aim.correct:g}%")
            smallest = result.sizes[result.arms[0].name].smallest
            self.plot.place.place(
                smallest.max_patients if smallest else None, f"{smallest.max_patients} patients" if smallest else ""
            )
            fill(self.table, table, 11, at_hyphens=True)


class SweepPart(_Part):
    topic = "sweep"

    def __init__(self) -> None:
        self._design = Design()
        self.setting, self.values = choice("Setting to sweep"), field("Values, separated by spaces")
        self.scenario, self.measure = choice("Scenario"), choice("Measure", [(t, name) for name, t in MEASURES.items()])
        self.plot, self.table = CurvesPlot("Sweep", len(CHARTED)), Table("Sweep")
        tools = column(self.scenario, self.measure, None)
        answer = column((self.plot, 5), (row(tools, (self.table, 1)), 3))
        about = "A sweep repeats every scenario and design at each value of one setting."
        super().__init__("Vary", about, [self.setting, _words("over"), (self.values, 1)], answer)
        self.setting.activated.connect(self._suggest)
        self.values.textEdited.connect(self._touched)
        for box in (self.scenario, self.measure):
            box.activated.connect(self._redraw)

    def load(self, design: Design, study: Study) -> None:
        self._design, sweep = design, study.sweep
        settings = sweepable_for(design) | ({sweep.setting: SWEEPABLE[sweep.setting]} if sweep else {})
        offer(self.setting, [(title, name) for name, title in settings.items()])
        self.asked.setChecked(sweep is not None)
        if sweep:
            self.setting.setCurrentIndex(self.setting.findData(sweep.setting))
        self.values.setText(" ".join(sweep.values) if sweep else example_values(self.setting.currentData(), design))

    def read(self) -> dict[str, Any]:
        try:
            return {
                "sweep": typed_sweep(self.setting.currentData(), self.values.text()) if self.asked.isChecked() else None
            }
        except InputError as error:
            raise error.within("Sweep") from None

    def _suggest(self) -> None:
        self.values.setText(example_values(self.setting.currentData(), self._design))
        self._touched()

    def _is_in(self, result: StudyResult) -> bool:
        return bool(result.swept)

    def _draw(self, result: StudyResult) -> None:
        names = [(scenario.name, index) for index, scenario in enumerate(result.scenarios)]
        offer(self.scenario, [("Mean of the scenarios", None), *names])
        scenario = self.scenario.currentData()
        if (sweep := result.study.sweep) and (
            table := content.sweep_table(result, self.measure.currentData(), scenario)
        ):
            places = sweep.numbers or range(len(sweep.values))
            data = {
                MEASURES[measure]: {
                    name: list(zip(places, curve, strict=True))
                    for name, curve in result.sweep_means(measure, scenario).items()
                }
                for measure in CHARTED
            }
            self.plot.order = list(result.results)
            self.plot.display(
                sweep.title, list(zip(places, sweep.values, strict=True)), data, joined=bool(sweep.numbers)
            )
            fill(self.table, table, 40)


def _words(text: str) -> QWidget:
    return label(text, wrap=False)
