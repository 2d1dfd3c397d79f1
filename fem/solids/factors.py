"""Y along a front for every load, with its error, as plain data that can be stored."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.floating]


@dataclass(frozen=True)
class FrontFactors:
    phi: Floats  # degrees, close enough together to interpolate
    values: dict[str, Floats]  # by load
    errors: dict[str, Floats]  # absolute

    def Y(self, load: str, phi: ArrayLike) -> Floats:
        from scipy.interpolate import CubicSpline

        return CubicSpline(self.phi, self.values[load], extrapolate=False)(phi)

    def error(self, load: str, phi: ArrayLike) -> Floats:
        """Absolute."""
        return np.interp(np.asarray(phi, float), self.phi, self.errors[load])

    def greatest(self, load: str) -> float:
        """The largest size of Y on the front."""
        return float(np.abs(self.values[load]).max())

    def to_dict(self) -> dict[str, Any]:
        return {
            "phi": self.phi.tolist(),
            "values": {load: Y.tolist() for load, Y in self.values.items()},
            "errors": {load: error.tolist() for load, error in self.errors.items()},
        }

    @staticmethod
    def from_dict(content: Mapping[str, Any]) -> FrontFactors:
        values, errors = (
            {load: np.array(each) for load, each in content[name].items()}
            for name in ("values", "errors")
        )
        return FrontFactors(np.array(content["phi"]), values, errors)
