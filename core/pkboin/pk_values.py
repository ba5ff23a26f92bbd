"""A patient's exposure index, and whether they reached the target. The rules and the checks of a list share these."""

import numpy as np
from numpy.typing import NDArray

from pkboin.design import Design

Real = NDArray[np.float64]
_RATIO_DECIMALS = 10


def exposure_index(design: Design, values: Real) -> Real:
    """c = Σ w_k · value_k / target_k, with the measures along the first axis. A missing value (NaN) gives no index."""
    terms = zip(design.pk_weights, values, design.pk_measures, strict=True)
    return np.asarray(sum(weight * (value / measure.target) for weight, value, measure in terms))


def as_counted(design: Design, exposure: Real) -> Real:
    """An AUC or an index as the rules count it: with binary PK, 1 if it reaches the target and else 0. NaN stays."""
    if not design.binary_pk:
        return exposure
    return np.heaviside(np.round(exposure / design.exposure_target, _RATIO_DECIMALS) - 1, 1)
