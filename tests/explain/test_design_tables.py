import pytest

from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.explain.decide import decide
from pkboin.explain.tables import (
    BoundaryRow,
    boundary_columns,
    boundary_notes,
    boundary_table,
    deescalation_legend,
    escalation_legend,
    rank_table,
)
from tests.histories import history


def test_ranks_order_the_desirabilities_and_ties_share_the_lowest():
    ranked = [row for row in rank_table(Design()) if row.rank]
    for row in ranked:
        assert row.rank == 1 + sum(other.desirability < row.desirability - 1e-10 for other in ranked)


def test_a_row_that_meets_an_elimination_rule_has_no_rank():
    unranked = {(row.n, row.dlts, row.responses) for row in rank_table(Design()) if row.rank is None}
    assert {(3, 3, 3), (6, 5, 0), (9, 0, 0)} <= unranked
    assert not {(3, 2, 0), (6, 0, 0)} & unranked


@pytest.mark.parametrize("utility_neither", [40, 30])
def test_each_dose_has_one_row_with_its_desirability(utility_neither):
    trial = history("1NET 2BNN 2EEN", utility_neither=utility_neither)
    for dose in decide(trial).doses:
        (row,) = (row for row in rank_table(trial.design) if row.describes(dose))
        assert row.desirability == pytest.approx(dose.desirability)
        assert (row.both is None) == (utility_neither == 40)


def test_the_counts_at_each_boundary():
    assert boundary_table(Design())[2:9:3] == [
        BoundaryRow(3, None, 1, None, 2, 3, None),
        BoundaryRow(6, None, 1, None, 3, 5, None),
        BoundaryRow(9, None, 2, 3, 4, 6, 0),
    ]


SETTINGS = [
    {},
    {"max_toxicity": 0.25, "settle_at": 3, "explore_at": 0, "stay_on_one_of_three": True},
    {"toxicity_first": 6, "explore_at": 4, "min_efficacy": 0.5},
    {"max_toxicity": 0.2, "toxicity_first": 4, "stay_on_one_of_three": True, "no_way_down": "stop", "settle_at": 0},
]


def decided(settings, n, dlts, before, responses=None):
    """The decision at dose 2 of 3, after `before` and then n patients there."""
    word = "B" * dlts + "E" * (n - dlts) if responses is None else "E" * responses + "N" * (n - responses)
    return decide(history(f"{before} 2{word}", doses=3, cohort_size=1, max_patients=99, **settings))


@pytest.mark.parametrize("settings", SETTINGS)
def test_every_row_of_the_boundary_table_is_what_the_engine_does(settings):
    def up_to(edge, count):
        return edge is not None and count <= edge

    def at_least(edge, count):
        return edge is not None and count >= edge

    past_first_stage = "1" + "E" * 6
    for row in boundary_table(Design(max_patients=12, **settings)):
        for events in range(row.n + 1):
            tried_above = decided(settings, row.n, events, f"{past_first_stage} 3E")
            untried_above = decided(settings, row.n, events, past_first_stage)
            assert (3 in tried_above.admissible) == up_to(row.escalate_up_to, events)
            assert (untried_above.admissible == (3,)) == up_to(row.explore_up_to, events)
            assert (tried_above.admissible == (1,)) == at_least(row.deescalate_from, events)
            assert (tried_above.eliminated.get(2) == "safety") == at_least(row.unsafe_from, events)
            futile = decided(settings, row.n, 0, past_first_stage, responses=events).eliminated.get(2) == "futility"
            assert futile == up_to(row.futile_up_to, events)
            if row.n < settings.get("toxicity_first", 0):
                goes = 3 if up_to(row.first_stage_up_to, events) else 1 if at_least(row.deescalate_from, events) else 2
                assert decided(settings, row.n, events, "1E").dose == goes


def test_a_plain_design_shows_no_column_or_note_of_an_option():
    assert "first_stage_up_to" not in boundary_columns(Design())
    assert "first_stage_up_to" in boundary_columns(Design(toxicity_first=6))
    assert not any(word in " ".join(boundary_notes(Design())) for word in ("stage", "titration", "stops", "1 DLT"))


def test_the_legends_name_their_exceptions():
    assert decide(history("1NNT")).action == decide(history("1BEE 1BEE 1BEN")).action == "escalate"
    assert escalation_legend(Design()) == "Over 27.6%: no escalation from 6 patients, except to an untried dose from 9"
    assert escalation_legend(Design(settle_at=0, explore_at=0)) == "Over 27.6%: no escalation"
    assert "in the first stage and from 6 patients" in escalation_legend(Design(toxicity_first=6))
    assert deescalation_legend(Design()) == "From 41.9%: must de-escalate"
    assert deescalation_legend(Design(max_toxicity=0.25, stay_on_one_of_three=True)).endswith("except at 1 of 3")


@pytest.mark.parametrize("up_to", [-1, 2000, 2001])
def test_a_table_that_cannot_be_made_is_refused(up_to):
    with pytest.raises(InputError, match=str(up_to)):
        rank_table(Design(), up_to)
