"""One trial, from its data to today's action. No sentences. Doses are levels from 1.

    trial.py      Trial               the design, the patients, the day, and what the committee has done
    evidence.py   Evidence            what each look sees
    replay.py     EliminationHistory  the doses that each look leaves eliminated
    verdict.py    Verdict             today's action and dose

`explain.decide` then puts the verdict into words, as a Decision.
"""
