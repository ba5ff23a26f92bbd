"""Exposure: each patient's by dose and by outcome, and with binary PK the share who reached the target."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

from pkboin.design import Design
from pkboin.explain import phrases
from pkboin.explain.exposure import COMBINED, Exposures, exposures, measure_name, measures_of
from pkboin.explain.marks import MARK_NAMES, MarkKind
from pkboin.record.view import Decided
from pkboin.text import amount, percent, sentence_case
from pkboin_gui import theme
from pkboin_gui.plots import base
from pkboin_gui.plots.base import DOT, Graphic, KeyEntry, Limit
from pkboin_gui.plots.trial_plot import Estimates, PatientMarks, TrialPlot, about_patient, doses_reached

_OUTCOMES: tuple[MarkKind, ...] = ("neither", "response", "both", "dlt", "pending", "not_evaluable")
_OFFSETS = (-0.16, 0.16, -0.28, 0.28, -0.22, 0.22, -0.34, 0.34)


class _PatientsPlot(TrialPlot):
    """A point for each patient, in columns, against the target."""

    BY = ""

    @classmethod
    def subjects(cls, design: Design) -> dict[str, str]:
        names = {measure: measure or sentence_case(measure_name(design)) for measure in measures_of(design)}
        return {measure: f"{name} by {cls.BY}" for measure, name in names.items() if design.uses_pk}

    def __init__(self) -> None:
        super().__init__()
        self._panel = self.add_panel(margins=["top", "right"])
        self._target, self._patients = Limit(self._panel, theme.INK), PatientMarks(self._panel)

    def _draw_patients(self, design: Design, found: Exposures, columns: Sequence[int], last: int) -> None:
        panel, top = self._panel, 1.08 * max([found.target, *(point.value for point in found.points)])
        panel.setRange(xRange=(0.4, last + 0.6), yRange=(-0.03 * top, top), padding=0)
        base.set_ticks(panel, "left", [(tick, amount(tick)) for tick in base.round_ticks(0, top, 6)])
        base.set_axis_title(panel, "left", found.title)
        self._target.place(found.target)
        base.set_ticks(panel, "right", [(found.target, "Target")])
        placed, sizes = [], Counter[int]()
        for column, point in sorted(zip(columns, found.points, strict=True), key=lambda pair: pair[1].value):
            x = column + _OFFSETS[sizes[column] % len(_OFFSETS)]
            sizes[column] += 1
            placed.append((point.mark.kind, x, point.value))
            self.spots.append((panel, x, point.value, partial(about_patient, design, point.mark.patient)))
        self._patients.show(placed)
        base.set_ticks(panel, "top", [(column, f"n = {size}") for column, size in sorted(sizes.items())])


class _Fit:
    """What the rules take from the doses' means: their isotonic fit, the PK floor, and the threshold."""

    def __init__(self, panel: Graphic) -> None:
        self._threshold, self._line = (
            Limit(panel, theme.ORANGE, DOT),
            base.add_curve(panel, base.pen(theme.PURPLE, 1.6)),
        )
        self._floor = base.add_points(panel, "o", theme.PURPLE, 22, filled=False)

    def show(self, decided: Decided, wanted: bool) -> list[KeyEntry]:
        decision = decided.decision
        fits = [(dose.dose, dose.pk_fit) for dose in decision.doses if dose.pk_fit is not None and wanted]
        base.set_points(self._line, fits)
        base.set_points(self._floor, [fit for fit in fits if fit[0] == decision.interim_pk_floor])
        self._threshold.place(decided.trial.design.exposure_threshold if fits else None)
        return [
            ("━", theme.PURPLE, "isotonic fit"),
            ("◯", theme.PURPLE, "PK floor" if decision.action == "complete" else "PK floor so far"),
            ("┅", theme.ORANGE, "over this, a step down may skip doses"),
        ] * bool(fits)


class ExposurePlot(_PatientsPlot):
    TITLE, BY = "Exposure", "dose"

    def __init__(self) -> None:
        super().__init__()
        self._fit, self._means = _Fit(self._panel), Estimates(self._panel, "s")

    def draw(self, decided: Decided) -> None:
        design, decision, panel = decided.trial.design, decided.decision, self._panel
        found, doses = exposures(decided.trial, decision, self.subject), doses_reached(decision)
        self._draw_patients(design, found, [point.mark.patient.dose for point in found.points], len(doses))
        base.set_dose_axis(panel, "bottom", doses)
        counted = self.subject == COMBINED and not design.binary_pk
        means = [(dose, dose.pk_mean if counted else dict(dose.pk_means).get(self.subject)) for dose in doses]
        self._means.show([(dose, mean, None) for dose, mean in means])
        has_means = any(mean is not None for _, mean in means)
        key = [*self._patients.key, *[("■", theme.INK, "mean")] * has_means, *base.status_key(decision)]
        notes = (found.warning and f"⚠ {found.warning}", found.proportionality.text if found.proportionality else "")
        self.set_key([*key, *self._fit.show(decided, counted)], " ".join(filter(None, notes)))
        for dose, mean in means:
            if mean is not None:
                self.spots.append((panel, dose.dose, mean, partial("{}: mean {}".format, dose.label, amount(mean))))


class OutcomePlot(_PatientsPlot):
    TITLE, BY = "Exposure by outcome", "outcome"

    def draw(self, decided: Decided) -> None:
        found = exposures(decided.trial, decided.decision, self.subject)
        present = {point.mark.kind for point in found.points}
        kinds = [*_OUTCOMES[:4], *(kind for kind in _OUTCOMES[4:] if kind in present)]
        columns = [kinds.index(point.mark.kind) + 1 for point in found.points]
        self._draw_patients(decided.trial.design, found, columns, len(kinds))
        base.set_ticks(self._panel, "bottom", [(n, sentence_case(MARK_NAMES[kind])) for n, kind in enumerate(kinds, 1)])
        base.set_axis_title(self._panel, "bottom", "Outcome, at any dose")


class ReachedPlot(TrialPlot):
    TITLE = "Share who reached the target"

    @classmethod
    def subjects(cls, design: Design) -> dict[str, str]:
        return super().subjects(design) if design.uses_pk and design.binary_pk else {}

    def __init__(self) -> None:
        super().__init__()
        self._panel = panel = self.add_panel(margins=["top", "right"])
        base.set_percent_axis(panel, "left")
        self._aim, self._fit, self._shares = Limit(panel, theme.INK), _Fit(panel), Estimates(panel)

    def draw(self, decided: Decided) -> None:
        design, doses, panel = decided.trial.design, doses_reached(decided.decision), self._panel
        panel.setRange(xRange=(0.4, len(doses) + 0.6), yRange=(-0.05, 1.05), padding=0)
        base.set_dose_axis(panel, "bottom", doses)
        base.set_axis_title(panel, "left", sentence_case(phrases.pk_statistic(design)))
        base.set_ticks(panel, "top", [(dose.dose, f"{dose.reached} of {dose.aucs}") for dose in doses if dose.aucs])
        base.set_ticks(panel, "right", [(design.pk_share, f"Aim {percent(design.pk_share)}")])
        self._aim.place(design.pk_share)
        self._shares.show([(dose, dose.pk_mean, dose.pk_interval) for dose in doses])
        interval = ("│", theme.FAINT, "95% interval")
        self.set_key([*base.status_key(decided.decision), interval, *self._fit.show(decided, True)])
