"""A table for fronts: a Chebyshev series between steps that keep it short and smooth."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial.chebyshev import chebvander
from numpy.typing import ArrayLike

from geofactor.analytic.arrays import Array

from .forms import Form, Steps, parsed

SUM = "S"
_CHUNK = 512  # fronts at a time, which bounds the memory


@dataclass(frozen=True, eq=False)
class Series:
    """S = sum of coefficients[i, j, ...] T_i(u1) T_j(u2) ...

    The steps before the last define u1, u2 and so on. The last gives the result from S.
    """

    steps: Steps
    coefficients: Array

    def __call__(self, /, **variables: ArrayLike) -> Any:
        known = Form(self.steps[:-1]).values(variables)
        return parsed(self.steps[-1][1])(**known, **{SUM: self._sum(known)})

    def _sum(self, known: Mapping[str, Any]) -> Array:
        """The last coordinate comes last, so that all angles of a front share the other sums."""
        *others, last = (known[name] for name in coordinate_names(self.coefficients.ndim))
        others = list(np.broadcast_arrays(*others))
        count = self.coefficients.shape[-1]
        along = np.empty((others[0].size, count))
        for start in range(0, len(along), _CHUNK):
            part = slice(start, start + _CHUNK)
            along[part] = self._along_last([np.ravel(u)[part] for u in others]).T
        basis = chebvander(last, count - 1).reshape(*np.shape(last), count)
        return np.einsum("...k,...k->...", along.reshape(*others[0].shape, count), basis)

    def _along_last(self, units: list[Array]) -> Array:
        sizes = self.coefficients.shape
        first, *others = (chebvander(u, n - 1).T for u, n in zip(units, sizes, strict=False))
        partial = self.coefficients.reshape(len(first), -1).T @ first
        for basis in others:
            partial = np.einsum("ikn,in->kn", partial.reshape(len(basis), -1, len(units[0])), basis)
        return partial


def coordinate_names(count: int) -> list[str]:
    return [f"u{i}" for i in range(1, count + 1)]
