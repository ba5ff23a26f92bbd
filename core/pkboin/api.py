"""The public functions. `pkboin/__init__.py` lists every public name; all else may change between releases."""

import datetime
import os
import re
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pkboin.days import Day, parse_day
from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.explain.decision import Decision
from pkboin.files.patients.patient_list import ReadOptions
from pkboin.files.scenario_file import read_scenarios
from pkboin.record.design_source import design_from, states_pk_target
from pkboin.record.sources import decided_from
from pkboin.simulation.cases import cases_for
from pkboin.simulation.results import BY_DOSE, MEASURES, Result
from pkboin.simulation.runner import run
from pkboin.simulation.scenarios import Scenario
from pkboin.simulation.settings import Settings
from pkboin.study.arms import named_arms, with_pk_target
from pkboin.study.scenarios import paper_scenarios

if TYPE_CHECKING:
    import pandas as pd

FilePath = str | os.PathLike[str]


def decide(
    data: "FilePath | pd.DataFrame",
    design: Design | FilePath | None = None,
    *,
    as_of: datetime.date | str | float | None = None,
    close_cohort: bool = False,
    day_first: bool | None = None,
    dose_as: str | None = None,
    decimal: str | None = None,
    columns: Mapping[str, str] | None = None,
    where: Mapping[str, object] | None = None,
) -> Decision:
    """Today's decision for a patient list, a trial file, a DataFrame, or an outcome string such as "1NNE 2EBT".

    `design` is a `Design`, a TOML file or a trial file. The other arguments are those of `pkboin decide`:
    `columns` gives a field's header, and `where` the value under a header that a row must have to be read.
    Raises `InputError`, listing every problem.
    """
    for name, value, allowed in (("dose_as", dose_as, ("level", "amount")), ("decimal", decimal, ("point", "comma"))):
        if value not in (None, *allowed):
            raise InputError(f"{name} is {value!r}, but must be {allowed[0]!r} or {allowed[1]!r}")
    if not isinstance(data, str | os.PathLike) and not hasattr(data, "columns"):
        raise InputError(f"the data must be a file, a DataFrame or an outcome string, not a {type(data).__name__}")
    is_file = isinstance(data, os.PathLike) or (isinstance(data, str) and re.search(r"[./\\]", data))
    source: Any = Path(data) if is_file and isinstance(data, str | os.PathLike) else data
    fields = {header: {"patient": "id", "ignore": ""}.get(name, name) for name, header in (columns or {}).items()}
    if len(fields) < len(columns or {}):
        raise InputError("columns names one header for two fields, but a column can hold only one")
    conditions = tuple((header, str(value)) for header, value in (where or {}).items())
    options = ReadOptions(day_first, dose_as, decimal, columns=fields, where=conditions)
    return decided_from(source, _design(design), _day(as_of), options, close_cohort).decision


def simulate(
    design: Design | FilePath | None = None,
    scenarios: "Sequence[Scenario] | FilePath | pd.DataFrame | None" = None,
    *,
    methods: Sequence[str] = (),
    trials: int = 2000,
    seed: int = 1,
    cv: float = 0.25,
    g_p: float = 1,
    correlation: float = 0,
    accrual_days: float = 10,
    accrual: str = "fixed",
    late_share: float = 0.5,
    auc_delay: float = 0,
    exposure: str = "normal",
    toxicity_link: str = "linear",
    g_toxicity: float | None = None,
    efficacy_link: str = "linear",
    g_efficacy: float | None = None,
    pk_target: float | None = None,
    threads: int | None = None,
) -> "pd.DataFrame":
    """Operating characteristics, a row for each scenario and method. The arguments are those of `pkboin simulate`.

    Columns by dose are `selection_1`, `patients_1` and so on. Each figure's standard error is in `<name>_se`.
    Each dose's average rates over its simulated patients are `average_toxicity_1`, `average_efficacy_1` and so on.
    """
    import pandas as pd

    chosen, named = _design(design) or Design(), [methods] if isinstance(methods, str) else methods
    if pk_target is not None:
        chosen = with_pk_target(chosen, pk_target)
    with_pk = next((arm.design for arm in named_arms(chosen, named) if arm.uses_pk), None)
    stated = states_pk_target(Path(design)) if isinstance(design, str | os.PathLike) else chosen.has_pk_target
    if with_pk and pk_target is None and not stated:
        example = f"so {with_pk.method} uses the paper's example of {chosen.pk_target:,}"
        warnings.warn(f"the design has no PK target, {example}: give yours as pk_target", stacklevel=2)
    if isinstance(scenarios, str | os.PathLike | pd.DataFrame):
        source = scenarios if isinstance(scenarios, pd.DataFrame) else Path(scenarios)
        scenarios = read_scenarios(source, chosen, warn=warnings.warn)
    settings = Settings(
        trials=trials,
        seed=seed,
        cv=cv,
        g_p=g_p,
        correlation=correlation,
        accrual_days=accrual_days,
        accrual=accrual,
        late_share=late_share,
        auc_delay=auc_delay,
        exposure=exposure,
        toxicity_link=toxicity_link,
        g_toxicity=g_toxicity,
        efficacy_link=efficacy_link,
        g_efficacy=g_efficacy,
    )
    cases = cases_for(chosen, paper_scenarios() if scenarios is None else scenarios, named, settings)
    return pd.DataFrame(map(_row, run(cases, threads))).astype({"true_obd": "Int64"})


def _row(result: Result) -> dict[str, Any]:
    """Columns are only ever added at the end, since a program may pick them by position."""
    by_dose = {f"{name}_{level}": cell for name in BY_DOSE for level, cell in enumerate(getattr(result, name), 1)}
    measures = [(name, result.measures[name]) for name in MEASURES]
    later = [*MEASURES].index("months") + 1
    row: dict[str, Any] = {"scenario": result.scenario.name, "method": result.method}
    row |= {"trials": result.settings.trials, "true_obd": result.true_obd}
    for estimates in (by_dose | dict(measures[:later]), dict(measures[later:])):
        row |= {name: e.mean for name, e in estimates.items()}
        row |= {f"{name}_se": e.error for name, e in estimates.items()}
    averages = vars(result.averages).items()
    return row | {f"average_{name}_{level}": x for name, values in averages for level, x in enumerate(values, 1)}


def _design(design: Design | FilePath | None) -> Design | None:
    return design if design is None or isinstance(design, Design) else design_from(Path(design))


def _day(day: datetime.date | str | float | None) -> Day | None:
    return None if day is None else parse_day(day.isoformat()[:10] if isinstance(day, datetime.date) else str(day))
