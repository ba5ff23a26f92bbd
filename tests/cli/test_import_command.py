"""`import`, and the flags that say how a list is read."""

from pkboin.record.trial_file import read_state


def aucs(trial):
    return [patient.auc for patient in read_state(trial).patients]


def test_an_early_no_is_settled_only_by_confirming_it_or_by_a_later_extract(pkboin):
    for name, settling in (("a.pkboin", ["--confirm-no"]), ("b.pkboin", ["--extract-date", "2020-06-30"])):
        pkboin("new", name, "--design", "design.toml", "--as-of", "2020-01-15")
        assert "Advance it with --as-of" in pkboin("import", name, "list.csv").err
        assert pkboin("decide", name, "--as-of", "2020-06-30", "--json").lines[0]["action"] == "wait"
        refused = pkboin("import", name, "list.csv", "--as-of", "2020-06-30")
        assert (refused.status, settling[0] in refused.err) == (2, True)
        assert pkboin("import", name, "list.csv", "--as-of", "2020-06-30", *settling).status == 0
        assert pkboin("decide", name, "--json").lines[0]["action"] == "escalate"


def test_a_remembered_answer_is_used_and_named(pkboin, trial, tmp_path):
    (tmp_path / "lab.csv").write_text("patient;auc\n001;6,500\n")
    assert "--decimal" in pkboin("import", "t.pkboin", "lab.csv").err
    assert pkboin("import", "t.pkboin", "lab.csv", "--decimal", "point").status == 0
    (tmp_path / "lab.csv").write_text("patient;auc\n002;7,500\n")
    assert "Read with --decimal point" in pkboin("import", "t.pkboin", "lab.csv").err
    assert aucs(trial) == [6500, 7500, 2200]


def test_each_kind_of_file_has_its_own_answers_which_can_be_replaced_or_forgotten(pkboin, trial, tmp_path):
    (tmp_path / "lab.csv").write_text("Who,Visit,AUC\n001,D1,1\n001,D8,8\n")
    assert pkboin("import", "t.pkboin", "lab.csv", "--column", "patient=Who", "--where", "Visit=D1").status == 0
    (tmp_path / "site.csv").write_text("patient,Visit,cohort,dose,dlt,response\n003,End,1,1,0,MR\n")
    assert "No → Yes" in pkboin("import", "t.pkboin", "site.csv", "--value", "response:MR=yes").out
    assert "--column patient=Who" in pkboin("import", "t.pkboin", "lab.csv", "--where", "Visit=D8").err
    assert aucs(trial)[0] == 8
    assert pkboin("import", "t.pkboin", "lab.csv", "--forget").status == 2


def test_decide_takes_the_same_flags(pkboin, tmp_path):
    rows = "".join(f"{arm},1,{dlt},0,900\n" for arm, dlt in ("A0", "B1") for _ in range(3))
    (tmp_path / "arms.csv").write_text(f"Arm,dose,Q7,response,auc\n{rows}")
    (line,) = pkboin("decide", "arms.csv", "--column", "dlt=Q7", "--where", "Arm=B", "--json").lines
    assert (line["doses"][0]["n"], line["doses"][0]["dlts"]) == (3, 3)
    assert "such as Visit=C1D1" in pkboin("decide", "arms.csv", "--where", "Arm").err


def test_a_barred_value_is_remembered_and_a_dlt_that_it_hides_is_named(pkboin, trial, tmp_path):
    header = "patient,Site,cohort,dose,dlt,response\n004,A,2,2,0,0\n"
    (tmp_path / "site.csv").write_text(f"{header}900,Test,2,2,0,0\n")
    assert "1 new patient" in pkboin("import", "t.pkboin", "site.csv", "--where", "Site!=Test").out
    (tmp_path / "site.csv").write_text(f"{header}005,B,2,2,0,0\n900,Test,2,2,1,0\n")
    again = pkboin("import", "t.pkboin", "site.csv")
    assert "1 new patient" in again.out
    assert "Read with --where Site!=Test" in again.err
    assert "leaves out 1 DLT: 900" in again.err
