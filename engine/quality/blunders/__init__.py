"""Finding blunders: which observation or control point is wrong, by how much, and what else it could be.

All of it rests on one matrix, M = P Qv P, and one vector, g = −P v. An error along c has the estimate
cᵀg / cᵀMc and the test statistic w = cᵀg / √(cᵀMc). For an observation c is a unit vector; for a fixed coordinate it
is the column that the coordinate would have in the design matrix.
"""
