"""One trial, from its data to today's action. No sentences. Doses are levels from 1.

`verdict.judge` takes these steps, and `explain.decide` then puts the verdict into words, as a Decision:

    trial.py      Trial               the design, the patients, the day, and what the committee has done
    evidence.py   Evidence            what each look sees (with cohorts, entries and looks)
    replay.py     EliminationHistory  the doses that each look leaves eliminated
    verdict.py    Verdict             today's action and dose, and whether a recorded one holds (with lapse)

A verdict works out its dose_summary, pending outcomes and cautions only when they are asked for.
"""
