"""Our figures beside the paper's, as Markdown."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from statistics import fmean

from pkboin.design import METHODS
from pkboin.selfcheck import paper
from pkboin.selfcheck.reproduction import Reproduction
from pkboin.simulation.settings import Settings
from pkboin.study.scenarios import PAPER_DESIGN, paper_scenarios

_PUBLISHED = "Published"
_DOSES = [str(level) for level in range(1, PAPER_DESIGN.dose_count + 1)]

Sources = Mapping[str, Reproduction]


def comparison(ours: Sources, settings: Settings) -> str:
    published = _published()
    sources = {_PUBLISHED: published, **ours}
    blocks = [
        f"The published figures are from {paper.CREDIT}, at {paper.TRIALS:,} trials each. "
        f"Ours are from {settings.trials:,} trials each, with seed {settings.seed}.",
        "## Gaps from the published figures",
        _table(["Preset", "Figure", "Largest at", "Largest gap", "Mean gap"], _gap_rows(published, ours), 3),
        "## Correct selection (%), averaged over the scenarios",
        _table(["Source", *METHODS], _correct_rows(sources), 1),
        "## Months that TITE-PKBOIN-12 saves over PKBOIN-12",
        *_savings(published, ours),
        "## Table 2: selection, patients and duration",
        *_table2(sources),
        "## Table 3: correct selection (%) by g_P",
        _table3(sources),
    ]
    return "\n\n".join(blocks)


def _published() -> Reproduction:
    table2, (slow, fast) = paper.table2(), paper.SAVING_METHODS
    saved = {name: table2[name, slow].months - table2[name, fast].months for name, _ in table2}
    windows = int(PAPER_DESIGN.dlt_window), int(PAPER_DESIGN.response_window)
    return Reproduction(table2, paper.table3(), {windows: saved})


def _cells(source: Reproduction) -> dict[str, dict[str, float]]:
    """Each figure of both tables, by its kind and its place."""
    rows = {f"scenario {name}, {method}": figures for (name, method), figures in source.table2.items()}
    columns = [*(f"dose {dose}" for dose in _DOSES), "no dose"]
    return {
        "Table 2, selection (points)": {
            f"{row}, {columns[index]}": value for row, f in rows.items() for index, value in enumerate(f.selection)
        },
        "Table 2, patients": {
            f"{row}, {columns[index]}": value for row, f in rows.items() for index, value in enumerate(f.patients)
        },
        "Table 2, months": {row: figures.months for row, figures in rows.items()},
        "Table 3, correct selection (points)": {
            f"scenario {name}, {method}, g_P = {g_p:g}": value for (name, method, g_p), value in source.table3.items()
        },
    }


def _gap_rows(published: Reproduction, ours: Sources) -> Iterator[list[str]]:
    known = _cells(published)
    for preset, source in ours.items():
        for kind, cells in _cells(source).items():
            gaps = {place: abs(value - known[kind][place]) for place, value in cells.items()}
            worst = max(gaps, key=gaps.__getitem__)
            yield [preset, kind, worst, f"{gaps[worst]:.1f}", f"{fmean(gaps.values()):.2f}"]


def _correct_rows(sources: Sources) -> Iterator[list[str]]:
    obds = {scenario.name: scenario.true_obd(PAPER_DESIGN) for scenario in paper_scenarios()}
    for title, source in sources.items():
        means = (fmean(source.table2[name, method].correct(obd) for name, obd in obds.items()) for method in METHODS)
        yield [title, *_numbers(means)]


def _savings(published: Reproduction, ours: Sources) -> Iterator[str]:
    names = [scenario.name for scenario in paper_scenarios()]
    for (dlt, response), stated in paper.MONTHS_SAVED.items():
        yield f"With windows of {dlt} and {response} days, the paper's text gives about {stated:.1f}. By scenario:"
        rows = (
            [title, *_numbers([fmean(saved.values()), *(saved[name] for name in names)])]
            for title, source in {f"{_PUBLISHED}, from Table 2": published, **ours}.items()
            if (saved := source.months_saved.get((dlt, response)))
        )
        yield _table(["Source", "Mean", *names], rows, 1)


def _table2(sources: Sources) -> Iterator[str]:
    yield "S1 to S6 are the percentages of trials that select each dose, and N1 to N6 the mean patients at each."
    headings = ["Design", "Source", *(f"S{d}" for d in _DOSES), "None", *(f"N{d}" for d in _DOSES), "Months"]
    for scenario in paper_scenarios():
        obd = scenario.true_obd(PAPER_DESIGN)
        yield f"### Scenario {scenario.name}: " + (f"the true OBD is dose {obd}" if obd else "there is no true OBD")
        rows = []
        for method in METHODS:
            for title, source in sources.items():
                row = source.table2[scenario.name, method]
                rows.append([method, title, *_numbers([*row.selection, *row.patients, row.months])])
        yield _table(headings, rows, 2)


def _table3(sources: Sources) -> str:
    keys = sources[_PUBLISHED].table3
    values = sorted({g_p for _, _, g_p in keys})
    rows = (
        [name, method, title, *_numbers(source.table3[name, method, g_p] for g_p in values)]
        for name, method in dict.fromkeys(key[:2] for key in keys)
        for title, source in sources.items()
    )
    return _table(["Scenario", "Design", "Source", *(f"{g_p:g}" for g_p in values)], rows, 3)


def _numbers(values: Iterable[float]) -> list[str]:
    return [f"{value:.1f}" for value in values]


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int) -> str:
    rule = ["---"] * text_columns + ["--:"] * (len(headings) - text_columns)
    return "\n".join(f"| {' | '.join(row)} |" for row in (headings, rule, *rows))
