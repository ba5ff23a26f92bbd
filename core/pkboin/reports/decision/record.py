"""The pack's record of the trial: its queries, the look after each cohort, the committee's acts, and the design."""

from collections.abc import Iterator, Sequence

from pkboin.conduct.trial import RecordedLook
from pkboin.design import Design
from pkboin.explain import phrases
from pkboin.explain.queries import WEIGHT_NAMES, Query, Weight
from pkboin.record.view import Decided
from pkboin.reports import figures
from pkboin.reports.content import Block, Cell, Column, Entry, Heading, Table, Text, Title, bullets, filled, words
from pkboin.reports.decision.looking_ahead import eliminated_doses
from pkboin.reports.design_facts import design_facts, trial_title


def open_queries(decided: Decided) -> list[Query]:
    """The weightiest first. Departures have a heading of their own.

    A file's reader adds warnings that are no query, and a recorded decision keeps the words that it had then.
    """
    decision, departures = decided.decision, {departure.text for departure in decided.decision.departures}
    found = {query.text: query for query in decided.queries}
    texts = dict.fromkeys([*(text for text in found if text in decision.warnings), *decision.warnings])
    listed = (found.get(text) or Query(Weight.MEDIUM, text) for text in texts if text not in departures)
    return sorted(listed, key=lambda query: -query.weight)


def course(decided: Decided, revised: Sequence[str]) -> Iterator[Block]:
    trial, decision, parts = decided.trial, decided.decision, list[Block]()
    if asked := open_queries(decided):
        ranked = [[WEIGHT_NAMES[query.weight], query.text] for query in asked]
        parts += [Heading("Queries about the data"), Table([words("Weight"), words("Query")], ranked)]
    if decision.history:
        counts = map(Column, ("Patients", "DLTs", "Responses", "Date of look"))
        said = map(words, ("The design gave", "Doses not open", "The committee chose"))
        parts += [
            Heading("The decision after each cohort"),
            filled([Column("Cohort"), words("Dose"), *counts, *said], _looks(decided)),
        ]
        parts.append(Text("Each cohort's DLTs and responses are as entered by the data date.", "note"))
    if trial.rulings:
        rows: list[list[Entry]] = [
            [
                phrases.when(act.cohort).capitalize(),
                figures.day(act.day),
                phrases.ruling(trial.design, act),
                act.by,
                act.reason,
            ]
            for act in trial.rulings
        ]
        parts += [
            Heading("The committee's rulings"),
            Table([*map(words, ("When", "Data date", "Ruling", "By", "Reason"))], rows),
        ]
    for heading, texts in {
        "Departures from the recommendation": [departure.text for departure in decision.departures],
        "Recorded decisions that later data would have changed": revised,
    }.items():
        parts += [Heading(heading), *bullets(texts)] if texts else []
    if parts:
        yield from (Title("Record", "Open queries, the look after each cohort, and the committee's acts."), *parts)


def _looks(decided: Decided) -> Iterator[list[Entry]]:
    design, decision = decided.trial.design, decided.decision
    departed, closed = {departure.cohort for departure in decision.departures}, ""
    for look in decision.history:
        record = decided.recorded.look if decided.recorded and look is decision.history[-1] else look.record
        dose = design.label(look.dose)
        advised = f"{phrases.ACTION_SIGNS[look.action]} {phrases.advice(design, look.action, look.recommended)}"
        before, closed = closed, eliminated_doses(design, look.eliminations)
        yield [
            *(look.cohort, Cell(f"{dose} (departure)", "flagged") if look.cohort in departed else dose),
            *(look.patients, look.dlts, look.responses, figures.day(look.day), Cell(advised, look.action)),
            "The same" if closed and closed == before else closed,
            _choice(design, record),
        ]


def _choice(design: Design, record: RecordedLook | None) -> Entry:
    if record is None or record.frozen:
        return "Not recorded; kept as it was when the design was amended" if record else ""
    chosen = design.label(record.chosen) if record.chosen else "No dose"
    return Cell(
        f"{chosen} ({record.by})" + f": {record.reason}" * bool(record.reason), "flagged" if record.departs else "plain"
    )


def design(settings: Design) -> Iterator[Block]:
    yield Title("Design", trial_title(settings))
    rows: list[list[Entry]] = []
    for fact in design_facts(settings):
        figure = figures.exact if fact.field else figures.measured
        rows.append([fact.name, fact.symbol, fact.value if isinstance(fact.value, str) else figure(fact.value)])
    yield Table([words("Setting"), Column("Symbol"), words("Value")], rows)
    yield Text("The rules use the boundaries unrounded.", "note")
