"""The sparse solver against dense numpy, on seeded graphs of every awkward shape."""

import numpy as np
import pytest
from scipy import sparse

from netadjust.engine.solver import analyse
from support.graphs import SHAPES, normal_matrix


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("nodes", [9, 400])
def test_solution_and_inverse_match_dense(shape, nodes):
    rng = np.random.default_rng(nodes)
    graph, positions = SHAPES[shape](nodes, rng)
    sizes = rng.choice([0, 1, 2, 3, 5, 40], graph.shape[0], p=[0.05, 0.2, 0.3, 0.34, 0.1, 0.01])
    matrix = normal_matrix(graph, sizes, rng)
    dense = np.linalg.inv(matrix.toarray())
    factor = analyse(graph, sizes, positions).factorise(matrix)
    rows, columns = matrix.nonzero()
    np.testing.assert_allclose(factor.selected_inverse().at(rows, columns), dense[rows, columns], atol=1e-9)
    for rhs in rng.normal(size=len(dense)), rng.normal(size=(len(dense), 1)), rng.normal(size=(7, len(dense))).T:
        np.testing.assert_allclose(factor.solve(rhs), dense @ rhs, atol=1e-9)


@pytest.mark.parametrize("nodes", [0, 3])
def test_no_unknowns(nodes):
    factor = analyse(sparse.csr_matrix(np.ones((nodes, nodes))), np.zeros(nodes, int)).factorise(
        sparse.csr_matrix((0, 0))
    )
    assert factor.solve(np.empty(0)).shape == (0,)
    assert factor.solve(np.empty((0, 4))).shape == (0, 4)
    assert factor.selected_inverse().at(np.empty((0, 2), int), np.empty((0, 2), int)).shape == (0, 2)
