"""The pack's first page: the decision, its reason at a glance, who was harmed or left, and places to sign."""

from collections import Counter
from collections.abc import Iterator, Sequence

from pkboin.ahead.outlook import Outlook
from pkboin.days import show_day
from pkboin.explain import phrases
from pkboin.explain.card import LEAVER_ADVICE
from pkboin.explain.ladder import Ladder, Rung, ladder
from pkboin.explain.marks import MARK_NAMES, MARK_SIGNS
from pkboin.explain.queries import fatal
from pkboin.explain.tables import rank_note
from pkboin.record.view import Decided
from pkboin.reports.content import (
    SPARE_LINE,
    Banner,
    Blank,
    Block,
    Column,
    DoseLadder,
    Form,
    Heading,
    Text,
    Title,
    Tone,
    bullets,
    filled,
    toned,
    words,
)
from pkboin.reports.decision import by_patient
from pkboin.reports.decision.changes import changes
from pkboin.reports.decision.record import open_queries
from pkboin.text import count

ADVISORY = "The program advises; the committee decides."

_MOST_NOTES, _LONGEST_NOTE, _MOST_MARKS, _MARKS_IN_A_GROUP = 3, 300, 30, 3
_MOST_SPARE_LINES = 8
_TONES: dict[str, Tone] = {"chosen": "chosen", "eliminated": "greyed"}


def blocks(decided: Decided, outlook: Outlook, revised: Sequence[str]) -> Iterator[Block]:
    trial, decision = decided.trial, decided.decision
    yield _title(decided)
    alerts = [step.text for step in decision.steps if step.kind == "uncounted"]
    alerts += [query.text for query in [fatal(trial)] if query]
    yield from (Text(alert, "alarm") for alert in alerts)
    yield Form([[Blank("Meeting date", 0.3), Blank("Attendees")], SPARE_LINE, SPARE_LINE])
    yield from _recommendation(decided, outlook, alerts)
    yield _dose_ladder(ladder(trial, decision))
    yield from changes(decided)
    yield from by_patient.dlts(trial, decision)
    yield from by_patient.leavers(trial, decision)
    departures = [departure.text for departure in reversed(decision.departures)]
    yield from _notes("Open queries", [q.text for q in open_queries(decided) if q.weight and q.text not in alerts])
    yield from _notes("Departures and later corrections", [*reversed(revised), *departures])
    yield Heading("The committee's decision")
    yield _signatures(decided)
    yield Text(ADVISORY, "note")


def _title(decided: Decided) -> Title:
    design, decision = decided.trial.design, decided.decision
    kind = "Final report" if decision.action == "complete" else "Dose decision"
    facts = [f"Data as of {show_day(decision.as_of)}", design.method]
    facts.append(f"{decision.evaluable} of {count(design.max_patients, 'evaluable patient')}")
    if decision.current_dose:
        facts.append(f"cohort {decision.cohort}, at {design.label(decision.current_dose)}")
    if decided.recorded:
        facts.append("a recorded decision, as it was seen then")
    return Title(f"{design.name}: {kind.lower()}" if design.name else kind, " · ".join(facts))


def _recommendation(decided: Decided, outlook: Outlook, alerts: Sequence[str]) -> Iterator[Block]:
    decision = decided.decision
    overruled = decision.standing is not None and decision.standing.chosen != decision.dose
    summary = decision.summary.removeprefix(alerts[0] if alerts else "")
    sign = "◆" if overruled else phrases.ACTION_SIGNS[decision.action]
    yield Banner("wait" if overruled else decision.action, f"{sign} {decision.headline}", summary.strip())
    yield from (Text(f"Caution. {caution.text}", "caution") for caution in decision.cautions)
    if decision.decided_by != "uncounted" and any(outcome.holds_trial for outcome in decision.pending):
        yield Text(LEAVER_ADVICE, "note")
    firmness = outlook.firmness.line if outlook.firmness else ""
    pending = outlook.pending.text.removesuffix(rank_note(decided.trial.design)) if outlook.pending else ""
    if firmness or pending:
        yield Text(_shortened(f"{firmness} {pending}".strip(), "Looking ahead"), "note")


def _dose_ladder(doses: Ladder) -> DoseLadder:
    columns = [words(""), words("Dose"), Column("Patients", "left", zoom=1.35), Column("DLTs"), Column("Responses")]
    columns += [words("Levels"), Column(f"{doses.exposure_title}\n{doses.target_text}"), words("Where it stands")]
    rows = []
    for rung, above in zip(doses.rungs, [None, *doses.rungs], strict=False):
        phrase = f"{rung.verdict}, as above" if above and rung.reason and above.phrase == rung.phrase else rung.phrase
        counts = _with_pending(rung.dlts, rung.pending_dlts), _with_pending(rung.responses, rung.pending_responses)
        cells = _arrow(doses, rung.dose), rung.label, _marks(rung), *counts, rung.levels, rung.exposure_text, phrase
        rows.append(toned(_TONES.get(rung.standing, "plain"), *cells))
    used = {mark.kind for rung in doses.rungs for mark in rung.marks}
    key = "     ".join(f"{MARK_SIGNS[kind]} {name}" for kind, name in MARK_NAMES.items() if kind in used)
    return DoseLadder(doses, filled(columns, rows), key)


def _arrow(doses: Ladder, dose: int) -> str:
    if dose == doses.current:
        way = "" if doses.next is None else " ↑" if doses.next > dose else " ↓" if doses.next < dose else ", next"
        return f"now{way}"
    if dose == doses.next:
        return "next ►"
    return "│" * bool(doses.current and doses.next and (dose - doses.current) * (dose - doses.next) < 0)


def _marks(rung: Rung) -> str:
    if len(rung.marks) > _MOST_MARKS:
        kinds = Counter(mark.kind for mark in rung.marks)
        return "  ".join(f"{sign}×{kinds[kind]}" for kind, sign in MARK_SIGNS.items() if kinds[kind])
    signs = "".join(MARK_SIGNS[mark.kind] for mark in rung.marks)
    return " ".join(signs[first : first + _MARKS_IN_A_GROUP] for first in range(0, len(signs), _MARKS_IN_A_GROUP))


def _with_pending(counts: str, pending: int) -> str:
    return f"{counts}\n{pending} pending" if pending else counts


def _notes(heading: str, notes: Sequence[str]) -> Iterator[Block]:
    if notes:
        shown = notes if len(notes) <= _MOST_NOTES else notes[: _MOST_NOTES - 1]
        yield Heading(heading)
        yield from bullets(_shortened(note, "Record") for note in shown)
        if len(shown) < len(notes):
            yield Text(f"{len(notes) - len(shown)} more are under “Record”.", "strong", "•")


def _shortened(text: str, section: str) -> str:
    return text if len(text) <= _LONGEST_NOTE else f"{text[:_LONGEST_NOTE]}… (in full under “{section}”)"


def _signatures(decided: Decided) -> Form:
    design = decided.trial.design
    if look := decided.recorded.look if decided.recorded else decided.decision.standing:
        chosen = phrases.full_name(design, look.chosen) if look.chosen else "No dose"
        advice = phrases.advice(design, look.action, look.dose)
        advised = f"in place of “{advice}”" if look.departs else "as recommended then"
        choice = f"{chosen}, {advised}. Recorded with the data of {show_day(look.day)}."
        said = {"Decision": choice, "Decided by": look.by, "Reason": look.reason}
        lines = [[Blank(caption, text=text)] for caption, text in said.items() if text]
    else:
        lines = [[Blank("Decision", text="☐ As recommended          ☐ Otherwise:")], [Blank("Reason")]]
    signature = [Blank("Name, role", 0.42), Blank("Signature", 0.78), Blank("Date")]
    return Form([*lines, *[SPARE_LINE] * _MOST_SPARE_LINES, signature, signature])
