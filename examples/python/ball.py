"""An estimator with a set type of its own: a ball around least squares."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

import hullfit


@dataclass
class Ball(hullfit.SetType):
    center: NDArray[np.float64]
    radius: float

    def support(self, direction: NDArray[np.float64]) -> float:
        return float(direction @ self.center + self.radius * np.linalg.norm(direction))


@hullfit.register
class LeastSquaresBall(hullfit.Estimator):
    """a ball around least squares"""

    name = "ball"
    set_types = [Ball]
    margin = hullfit.Option(1e-6, "a share added to the radius, against rounding", low=1e-9)

    def estimate(self, problem: hullfit.Problem) -> Ball | hullfit.Set:
        X, y, n = problem.regressors, problem.outputs, len(problem.parameters)
        center, _, rank, singular_values = np.linalg.lstsq(X, y, rcond=1e-8)
        if rank < n:
            return hullfit.sets.box([-np.inf] * n, [np.inf] * n)
        assert problem.noise_bound is not None  # The host refuses a problem without one.
        # θ − center = −X⁺e, whose norm is at most ‖e‖ over the least singular value.
        radius = np.linalg.norm(problem.noise_bound) / singular_values[-1]
        return Ball(center, radius + self.margin * (radius + np.linalg.norm(center)))
