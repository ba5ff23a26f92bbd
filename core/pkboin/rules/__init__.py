"""The method, a module to a section. Arrays in, arrays out.

Arrays of doses have shape (doses, trials), and here a dose is an index from 0. Conduct, simulation and
looking ahead all call these functions; conduct is a batch of one.
"""
