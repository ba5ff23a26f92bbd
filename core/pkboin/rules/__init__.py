"""The method. Arrays in, arrays out. In the order of docs/method.md:

    follow_up    what a look knows of a patient      waiting      when a look must wait
    statistics   a dose's rates and desirability     cohort_size  filling a cohort, and the next one's size
    exposure     a dose's PK statistics              next_dose    the table of admissible doses
    graded       utility with levels                 action       stop, wait, complete or go on
    criteria     what those statistics must meet     selection    the MTD, the PK floor and the OBD
    elimination  the three rules                     cautions     answers to question
    phases       titration and the first stage

`findings` gathers the criteria for every dose. `lookups` and `arrays` hold no rule, only speed.

Arrays of doses have shape (doses, trials), and here a dose is an index from 0. Conduct, simulation and
looking ahead all call these functions; in conduct, the "trials" are one trial's looks.
"""
