"""A smooth function of n and x, kept as short polynomials in x. Nothing here is part of the method."""

from collections.abc import Callable

import numpy as np

from pkboin.rules.arrays import Real, Whole

_ROWS = 100
_PIECES = 32  # for each unit of x
_TERMS = 6
_GRAIN = 2.0**36  # within a piece. Values of x that differ only by rounding noise get the same answer
# Chebyshev nodes, which spread the error evenly over a piece.
_NODES = 0.5 * np.cos(np.pi * (np.arange(_TERMS) + 0.5) / _TERMS)
_FROM_NODES = np.linalg.inv(np.vander(_NODES))
_FIRST_PIECE = np.cumsum([0, *(_PIECES * n + 1 for n in range(_ROWS))])


class Curves:
    """`function(n, x)` for 0 ≤ x ≤ n, to within 1e-12. A piece is fitted when it is first needed.

    An answer depends on n and x alone: not on what was asked before or with it, nor on the thread.
    """

    def __init__(self, function: Callable[[Whole, Real], Real]) -> None:
        self._function = function
        self._terms = np.zeros((_FIRST_PIECE[-1], _TERMS))
        self._fitted = np.zeros(_FIRST_PIECE[-1], bool)

    def __call__(self, n: Whole, x: Real) -> Real:
        place = np.rint(x * (_PIECES * _GRAIN)) / _GRAIN
        if n.max(initial=0) < _ROWS:
            return self._polynomial(n, place)
        values, kept = np.empty(x.shape), n < _ROWS
        values[kept] = self._polynomial(n[kept], place[kept])
        values[~kept] = self._function(n[~kept], place[~kept] / _PIECES)
        return values

    def _polynomial(self, n: Whole, place: Real) -> Real:
        middle = np.rint(place)
        piece, offset = _FIRST_PIECE.take(n) + middle.astype(np.intp), place - middle
        if not (fitted := self._fitted.take(piece)).all():
            self._fit(np.unique(piece[~fitted]))
        terms = self._terms.take(piece, axis=0)
        values: Real = terms[..., 0] * offset
        for term in range(1, _TERMS - 1):
            values += terms[..., term]
            values *= offset
        values += terms[..., -1]
        return values

    def _fit(self, pieces: Whole) -> None:
        n = np.searchsorted(_FIRST_PIECE, pieces, side="right") - 1
        at_nodes = self._function(n, (pieces - _FIRST_PIECE[n] + _NODES[:, None]) / _PIECES)
        # A matrix product could round differently with another number of pieces.
        self._terms[pieces] = sum(np.outer(*pair) for pair in zip(at_nodes, _FROM_NODES.T, strict=True))
        self._fitted[pieces] = True
