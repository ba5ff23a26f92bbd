import pytest

from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.explain.decide import decide
from pkboin.explain.tables import BoundaryRow, boundary_table, rank_table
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
    rows = boundary_table(Design())
    assert rows[1] == BoundaryRow(2, 0, 1, None, None)
    assert rows[2:9:3] == [BoundaryRow(3, 0, 2, 3, None), BoundaryRow(6, 1, 3, 5, None), BoundaryRow(9, 2, 4, 6, 0)]


@pytest.mark.parametrize("up_to", [-1, 2000, 2001])
def test_a_table_that_cannot_be_made_is_refused(up_to):
    with pytest.raises(InputError, match=str(up_to)):
        rank_table(Design(), up_to)
