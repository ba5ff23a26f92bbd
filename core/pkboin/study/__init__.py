"""Designing by simulation: scenarios, variants, sweeps and the sample size."""
