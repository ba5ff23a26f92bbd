"""The study that is kept with a trial."""

from dataclasses import replace

from pkboin.days import parse_day
from pkboin.design import Design
from pkboin.record import committee, edits
from pkboin.record.book import Book
from pkboin.record.plan import DRAFT, carried_to, effects_on_study, study_of, study_text
from pkboin.simulation.scenarios import Scenario
from pkboin.simulation.settings import Settings
from pkboin.study.arms import Variant
from pkboin.study.definition import Aim, Study
from pkboin.study.sweep import typed_sweep

DESIGN = Design(doses=["10 mg", "20 mg", "40 mg"])
SCENARIO = Scenario("Mine", (0.1, 0.2, 0.4), (0.2, 0.4, 0.5), (100, 200, 400))
FORMAT_1 = (
    '{"scenarios":[{"name":"Mine","toxicity":[0.1,0.2,0.4],"efficacy":[0.2,0.4,0.5],"pk":[100.0,200.0,400.0]}],'
    '"methods":["BOIN12","TITE-BOIN12"],"settings":{"trials":500,"seed":9,"cv":0.4,"g_p":1.0,"correlation":0.0,'
    '"accrual_days":10.0,"accrual":"poisson","late_share":0.5,"auc_delay":0.0}}'
)


def new_book(design=DESIGN):
    return Book.new(design, parse_day("2026-06-30"), "test")


def amend(book, doses, origins):
    book.commit(committee.amend(book.state, replace(book.state.design, doses=doses), origins), "test")


def test_every_part_of_a_study_comes_back():
    measures = [{"name": "AUC", "target": 900}, {"name": "Cmin", "target": 9}]
    graded = {"efficacy_levels": ["PD", "SD", "PR"], "response_from": "PR", "utilities": [[20, 50, 100], [0, 10, 50]]}
    book = new_book(replace(DESIGN, pk_measures=measures))
    study = Study(
        scenarios=(replace(SCENARIO, measures={"AUC": SCENARIO.pk, "Cmin": (1, 2, 3)}),),
        settings=Settings(exposure="lognormal", g_toxicity=2),
        comparators=("3+3",),
        variants=(Variant("Graded", graded | {"pk_measures": measures[::-1]}),),
        aim=Aim(55.5, 60),
        sweep=typed_sweep("windows", "30/60 45/90"),
    )
    book.keep(DRAFT, study_text(book.state, study))
    assert study_of(book.state) == study


def test_removing_a_dose_keeps_the_other_values():
    book = new_book()
    book.keep(DRAFT, study_text(book.state, Study(scenarios=(SCENARIO,))))
    amend(book, ["10 mg", "40 mg"], [1, 3])
    assert study_of(book.state).scenarios[0].pk == (100, 400)


def test_a_format_1_plan_opens_whole_and_follows_the_doses_that_it_was_made_for():
    book = new_book()
    amend(book, ["20 mg", "40 mg", "80 mg"], [2, 3, None])
    book.commit(edits.remember(book.state, "simulation", FORMAT_1, "Keep the scenarios and settings"), "test")
    settings = Settings(trials=500, seed=9, cv=0.4, accrual="poisson")
    assert study_of(book.state) == Study(
        scenarios=(SCENARIO,), settings=settings, comparators=("BOIN12", "TITE-BOIN12")
    )
    amend(book, ["20 mg", "30 mg", "80 mg"], [1, None, 3])
    assert (study_of(book.state).scenarios[0].pk, study_of(book.state).filled_in) == ((100, 250, 400), (2,))


def test_a_change_of_unit_and_a_dose_that_has_gone_are_not_passed_over():
    book = new_book()
    state = replace(book.state, drafts={DRAFT: study_text(book.state, Study(scenarios=(SCENARIO,)))})
    assert effects_on_study(state, DESIGN) == []
    assert "will be read as AUC in mg·h/L" in effects_on_study(state, replace(DESIGN, pk_unit="mg·h/L"))[0]
    study = Study(scenarios=tuple(replace(SCENARIO, name=f"OBD at {dose}") for dose in ("20 mg", "30 mg")))
    names = [scenario.name for scenario in carried_to(study, DESIGN, [1, 2, 3]).scenarios]
    assert names == ["OBD at 20 mg", "Formerly OBD at 30 mg"]
