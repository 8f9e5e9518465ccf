"""Sparse symmetric positive definite systems: factor, solve, and the inverse on the matrix's own pattern.

    structure = analyse(graph, sizes, positions)   # once for a pattern
    factor = structure.factorise(matrix)           # once for each set of values
    factor.solve(rhs)
    factor.selected_inverse().at(rows, columns)

Nested dissection (ordering, separators) turns the graph into a tree of dense fronts (symbolic). Multifrontal Cholesky
goes up that tree (numeric) and Takahashi's recurrence comes back down it (inverse). Nothing here knows geodesy.
"""

from .inverse import SelectedInverse
from .numeric import Factor, NotPositiveDefinite
from .structure import Structure, analyse

__all__ = ["Factor", "NotPositiveDefinite", "SelectedInverse", "Structure", "analyse"]
