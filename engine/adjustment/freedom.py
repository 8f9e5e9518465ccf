"""Which points the observations leave free to move, from the null space of the design matrix."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ..errors import SingularError, listing
from .problem import Problem
from .unknowns import Estimate


def explain_singular(problem: Problem, estimate: Estimate) -> SingularError:
    design = problem.equations.linearise(estimate).design
    matrix = design.T @ problem.weight @ design
    damping = 1e-10 * np.maximum(matrix.diagonal(), 1.0)
    factor = problem.structure.factorise(sparse.csr_matrix(matrix + sparse.diags(damping)))
    motion = np.random.default_rng(0).standard_normal(problem.unknowns.count)
    for _ in range(4):
        motion = factor.solve(damping * motion)
    size = np.linalg.norm(problem.unknowns.by_point(motion), axis=1)
    loose = problem.network.points.id[size > 1e-3 * size.max()]
    return SingularError(f"The observations do not determine {listing(loose)}. Add observations to them.", loose)
