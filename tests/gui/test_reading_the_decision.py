"""The card, the ladder, the queries and the plots, as a physician meets them."""

import re
from dataclasses import replace

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

from pkboin.days import parse_day
from pkboin.design import METHODS
from pkboin.explain.decide import decide
from pkboin.explain.ladder import ladder
from pkboin.explain.marks import MARK_NAMES
from pkboin_gui.plots.chooser import PlotChooser
from pkboin_gui.plots.ladder import LadderDrawing
from pkboin_gui.plots.marks import paint_mark
from tests.gui.user import click, pick, pressing, words_in
from tests.histories import DAY, changed, history, timed

CUTOFF = "2020-06-30"
assert parse_day(CUTOFF) == DAY


def view(user, title):
    views = user.workspace.trial.views
    QTest.mouseClick(
        views.bar, Qt.MouseButton.LeftButton, pos=views.bar.tabRect(list(views.tabs).index(title)).center()
    )
    QApplication.processEvents()
    return views.in_front


def every_plot(user):
    views = user.workspace.trial.views
    for index, (title, widget) in enumerate(views.tabs.items()):
        if isinstance(widget, PlotChooser) and views.bar.isTabVisible(index):
            for option in range(view(user, title).choice.count()):
                widget.choice.setCurrentIndex(option)
                widget.current.grab()
                yield widget.choice.currentText(), widget.current


def key_of(plot):
    return plot.findChild(QLabel).text().replace("&nbsp;", " ")


def rungs(user):
    return {rung.label: rung for rung in view(user, "Ladder").drawing.ladder.rungs}


def click_text(browser, text):
    cursor = browser.document().find(text)
    cursor.setPosition(cursor.selectionStart() + 1)
    QTest.mouseClick(browser.viewport(), Qt.MouseButton.LeftButton, pos=browser.cursorRect(cursor).center())


def test_the_ladder_is_the_first_view_and_follows_an_edit(user):
    user.open_trial("1NNN 2TNN")
    assert user.workspace.trial.views.in_front is user.workspace.trial.views.ladder
    assert rungs(user)["20 mg"].dlts == "1 of 3"
    user.click_cell(4, "dlt")
    user.type("y")
    assert (rungs(user)["20 mg"].dlts, rungs(user)["10 mg"].verdict) == ("2 of 3", "Next dose")


def test_a_mark_names_its_patient_and_leads_to_them(user):
    user.open_trial("1NNN 2NTN")
    shown = view(user, "Ladder")
    middle = shown.drawing.rows[2].center().y()
    place = next(at for x in range(400) if "Patient 5," in shown.text_at(at := QPointF(x, middle)))
    assert "DLT: Yes" in shown.text_at(place)
    QTest.mouseClick(shown.viewport(), Qt.MouseButton.LeftButton, pos=place.toPoint())
    assert user.selection == [("5", "id")]


def test_with_a_bad_cell_no_view_shows_the_last_decision(user):
    user.open_trial("1NNN")
    user.click_cell(1, "dlt")
    user.type("?\n")
    for title in ("Ladder", "Rates", "Detail"):
        assert "There is no decision" in view(user, title).toPlainText()
    click_text(view(user, "Ladder"), "Go to the cell")
    assert user.selection == [("2", "dlt")]


def test_uncounted_dlts_hold_the_card_until_one_click_moves_the_date(user):
    trial = timed(*[(1, 1, 100, False, False)] * 3, *[(2, 2, -5, True, None)] * 3)
    user.open_trial(patients=trial.patients, cutoff=CUTOFF, method="TITE-BOIN12")
    assert user.headline == "No dose: 3 DLTs are not counted"
    assert rungs(user)["20 mg"].verdict == "3 DLTs not counted"
    assert not user.card.add.isVisible()
    click(user.card.catch_up)
    assert rungs(user)["20 mg"].phrase == "Eliminated: too toxic"
    assert not user.card.catch_up.isVisible()


def test_a_file_in_doubt_leaves_no_dose_in_any_view_and_names_the_cause(user):
    path = user.open_trial("1NNN")
    older = path.read_bytes()
    user.click_cell(0, "response")
    user.type("y")
    user.otherwise = lambda dialog: dialog.reject()
    path.write_bytes(older)
    user.wait_until(lambda: user.headline == "No dose")
    assert "Copies of the trial differ" in user.card.summary.text()
    assert "Copies of the trial differ" in view(user, "Ladder").toPlainText()
    assert not user.card.enrolment.isVisible()
    assert "mg" not in user.go_to("Look ahead").answers.toPlainText()


def test_a_fatal_dlt_is_on_the_card_with_an_offer_to_pause(user):
    def pause(dialog):
        assert "ause" in words_in(dialog)
        dialog.reject()

    user.open_trial(patients=changed(history("1NNT"), "3", dlt_grade=5, dlt_term="pneumonitis").patients)
    assert "patient 3 at 10 mg (pneumonitis)" in user.card.fatal.text()
    user.will(pause)
    click(user.card.pause)
    user.check()


def test_a_query_leads_to_its_cell_from_the_card_and_from_the_list(user):
    trial = timed(*[(1, 1, ago, False, False) for ago in (100, 455, 80)])
    patients = changed(changed(trial, "1", auc=5000.0), "2", auc=5000.0).patients
    user.open_trial(patients=patients, cutoff=CUTOFF, method="TITE-PKBOIN-12")
    assert "mistyped year" in user.card.query.text()
    click(user.card.query)
    assert user.selection == [("2", "start_date")]

    click(user.card.all_queries)
    click(user.workspace.trial.views.enlarge)
    assert not user.table.isVisible()
    click_text(user.workspace.trial.views.in_front, "is missing")
    assert user.table.isVisible()
    assert user.selection == [("3", "auc")]


def test_the_card_counts_open_places_and_holds_them_when_the_dose_changes(user):
    user.open_trial("1NNN")
    assert user.card.enrolment.text() == "Next: 3 patients"
    where = user.card.record.geometry()
    user.will(pressing("Add without recording"))
    click(user.card.add)
    assert user.card.enrolment.text() == "3 planned places open"
    for row in range(3):
        user.click_cell(row, "dlt")
        user.type("y")
    assert user.card.enrolment.text() == "⚠ 3 planned places at 20 mg on hold"
    assert user.card.record.geometry() == where


@pytest.mark.parametrize("method", METHODS)
def test_a_plain_trial_shows_its_plots_and_nothing_of_the_options(user, method):
    user.open_trial(method=method)
    names = [name for name, _ in every_plot(user)]
    assert ("AUC by outcome" in names) == ("PK" in method)
    assert ("Follow-up" in names) == ("TITE" in method)
    assert not re.search("evels|index|reached|itration|stage", " ".join(names) + words_in(user.card))
    assert (user.window.width(), user.window.height()) == (1366, 700)


def test_levels_and_each_measure_can_be_plotted(user):
    user.open_example(3)
    points = {name: len(plot.spots) for name, plot in every_plot(user)}
    assert points["Ctrough by outcome"] == points["Exposure index by outcome"] == len(user.session.view.rows)
    assert points["Levels of response"]


def test_binary_pk_is_plotted_as_shares(user):
    user.open_trial(patients=history("1NNN 2NNN", [2000, 6000]).patients, method="PKBOIN-12", pk_outcome="binary")
    plots = dict(every_plot(user))
    assert plots["Share who reached the target"].canvas.ci.getItem(0, 0).getAxis("top").shown_ticks == [
        (1, "0 of 3"),
        (2, "2 of 3"),
    ]


def test_the_rates_carry_their_counts_and_the_key_says_what_the_engine_does(user):
    user.open_example(1)
    plot = view(user, "Rates").current
    assert plot.canvas.ci.getItem(0, 1).getAxis("top").shown_ticks[-1] == (3, "2/6\n3 pend.")
    assert "no escalation from 6 patients" in key_of(plot)
    assert "MTD" not in key_of(plot)
    assert view(user, "Detail").doses.cells.cell(2, 4).text == "2 of 6, 3 pending (51.5%)"


def test_hovering_over_a_plot_gives_its_values_and_it_can_be_saved(user):
    user.open_example(0)
    plot = view(user, "Rates").current
    panel, x, y, _ = plot.spots[0]
    assert "10 mg: 0 DLTs in 3 patients" in plot.text_at(panel.vb.mapViewToScene(QPointF(x, y)))
    assert "Dose proportionality: slope" in key_of(view(user, "Exposure").current)

    plots = view(user, "Posteriors")
    pick(plots.choice, "Exposure")
    assert "Pr(PK low)" in plots.current.spots[0][3]()
    picture = user.will_choose("plot.png")
    click(plots.save)
    click(plots.copy)
    assert QImage(picture).size() == QApplication.clipboard().image().size() == plots.current.size() * 2


def test_with_20_doses_the_arrow_is_in_sight(user):
    user.open_trial("1NNN", doses=[f"{5 * level} mg" for level in range(1, 21)])
    user.window.resize(1280, 560)
    shown = view(user, "Ladder")
    top = shown.verticalScrollBar().value()
    assert top > 0
    assert shown.drawing.rows[1].bottom() <= top + shown.viewport().height()


def test_the_largest_ladder_fits_a_printed_page(themed):
    labels = [f"{25 * level} mg twice daily" for level in range(1, 21)]
    trial = history(" ".join(f"{dose}{'NNEEEEBTEN' * 10}" for dose in range(1, 21)), doses=labels, max_patients=2000)
    trial = replace(trial, patients=tuple(replace(p, auc=400.0 * p.dose) for p in trial.patients))
    assert LadderDrawing(ladder(trial, decide(trial)), 695).height < 750


def test_the_marks_differ_in_black_and_white(themed):
    def ink(kind):
        image = QImage(12, 12, QImage.Format.Format_RGB32)
        image.fill(QColor("white"))
        with QPainter(image) as painter:
            paint_mark(painter, kind, 6, 6, 12)
        return {(x, y) for x in range(12) for y in range(12) if image.pixelColor(x, y) != QColor("white")}

    inks = [ink(kind) for kind in MARK_NAMES]
    assert all(len(one ^ other) > 12 for index, one in enumerate(inks) for other in inks[:index])
