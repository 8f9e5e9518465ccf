"""Seeded graphs of the shapes that trouble a sparse solver. Each maker gives (adjacency, positions or None)."""

import numpy as np
from scipy import sparse, spatial

from netadjust.engine.solver import analyse


def adjacency(count, *edge_lists):
    tails, heads = np.concatenate(edge_lists, axis=1)
    one_way = sparse.csr_matrix((np.ones(len(tails)), (tails, heads)), shape=(count, count))
    return one_way + one_way.T


def mesh_edges(rows, columns, diagonals=True):
    number = np.arange(rows * columns).reshape(rows, columns)
    pairs = [(number[:-1], number[1:]), (number[:, :-1], number[:, 1:]), (number[:-1, :-1], number[1:, 1:])]
    return np.concatenate([[a.ravel(), b.ravel()] for a, b in pairs[: 2 + diagonals]], axis=1)


def grid(count, rng):
    side = round(count**0.5)
    positions = np.indices((side, side)).reshape(2, -1).T * 300.0 + rng.uniform(-80, 80, (side * side, 2))
    return adjacency(side * side, mesh_edges(side, side)), positions


def grid_with_hint(spoil):
    def make(count, rng):
        graph, positions = grid(count, rng)
        return graph, spoil(positions, rng)

    return make


def towns(count, rng):
    """Clusters of very different density, in which every point sights its five nearest."""
    town = rng.integers(6, size=count)
    positions = rng.uniform(0, 5e3, (6, 2))[town] + rng.normal(size=(count, 2)) * 100 * 2.0 ** town[:, None]
    _, nearest = spatial.KDTree(positions).query(positions, 6)
    return adjacency(count, [np.repeat(np.arange(count), 5), nearest[:, 1:].ravel()]), positions


def tangle(count, rng):
    """Random edges: no small separator exists."""
    return adjacency(count, rng.integers(count, size=(2, 4 * count))), None


def corridor(count, rng):
    """Three rails wound into a spiral, so that any straight cut crosses it many times."""
    along, across = np.indices((count // 3, 3)).reshape(2, -1)
    turn = np.sqrt(along + 10.0)
    positions = (100 * turn + 5 * across)[:, None] * np.column_stack([np.cos(turn), np.sin(turn)])
    return adjacency(len(along), mesh_edges(count // 3, 3)), positions


def chain(count, rng):
    return adjacency(count, mesh_edges(count, 1)), None


def loops(count, rng):
    """Levelling lines of ten legs between the junctions of a square mesh."""
    side = max(2, round((count / 19) ** 0.5))
    tails, heads = mesh_edges(side, side, diagonals=False)
    marks = side * side + np.arange(9 * len(tails)).reshape(9, -1)
    lines = np.vstack([tails, marks, heads])
    return adjacency(marks.max() + 1, [lines[:-1].ravel(), lines[1:].ravel()]), None


def tree(parent_of):
    def make(count, rng):
        children = np.arange(1, count)
        return adjacency(count, [children, parent_of(children, rng)]), None

    return make


def hubs(count, rng, placed=True):
    """A grid and four nodes tied to all of it: two reference stations, and two global unknowns with no position."""
    graph, positions = grid(count, rng)
    ties = np.ones((4, len(positions)))
    positions = np.vstack([positions[:2] + 50, np.full((2, 2), np.nan), positions])
    return sparse.bmat(
        [[None, sparse.csr_matrix(ties)], [sparse.csr_matrix(ties.T), graph]]
    ), positions if placed else None


def side_shots(count, rng):
    """A grid of stations with thirty detail points round each."""
    graph, stations = grid(max(4, count // 31), rng)
    owners = np.repeat(np.arange(len(stations)), 30)
    positions = np.vstack([stations, stations[owners] + rng.normal(0, 200, (len(owners), 2))])
    return adjacency(len(positions), graph.nonzero(), [owners, np.arange(len(stations), len(positions))]), positions


def long_sights(count, rng, placed=True):
    graph, positions = grid(count, rng)
    sights = rng.integers(len(positions), size=(2, 2 + count // 200))
    return adjacency(len(positions), graph.nonzero(), sights), positions if placed else None


def islands(count, rng):
    """Two grids on the same ground, a chain, and nodes with no edge at all."""
    graph, positions = grid(count // 3, rng)
    rest = count // 6
    graphs = [graph, graph, chain(rest, rng)[0], sparse.csr_matrix((rest, rest))]
    return sparse.block_diag(graphs), np.vstack([positions, positions, np.zeros((2 * rest, 2))])


SHAPES = {
    "grid": grid,
    "no positions": grid_with_hint(lambda positions, rng: None),
    "few positions": grid_with_hint(lambda at, rng: np.where(rng.random((len(at), 1)) < 0.1, at, np.nan)),
    "coincident positions": grid_with_hint(lambda positions, rng: 0 * positions),
    "wrong positions": grid_with_hint(lambda positions, rng: rng.permutation(positions)),
    "towns": towns,
    "corridor": corridor,
    "chain": chain,
    "loops": loops,
    "binary tree": tree(lambda children, rng: (children - 1) // 2),
    "random tree": tree(lambda children, rng: rng.integers(children)),
    "star": tree(lambda children, rng: 0 * children),
    "hubs": hubs,
    "hubs, no positions": lambda count, rng: hubs(count, rng, placed=False),
    "side shots": side_shots,
    "long sights": long_sights,
    "long sights, no positions": lambda count, rng: long_sights(count, rng, placed=False),
    "islands": islands,
}


def normal_matrix(graph, sizes, rng, decades=0):
    """A' P A + I for one random observation along each edge, with weights spread over some powers of ten."""
    tails, heads = sparse.triu(graph, 1).nonzero()
    ends = sparse.identity(len(sizes), format="csr")
    design = (ends[tails] + ends[heads])[:, np.repeat(np.arange(len(sizes)), sizes)]
    design.data = rng.normal(size=design.nnz)
    weights = sparse.diags(10 ** rng.uniform(0, decades, len(tails)))
    return (design.T @ weights @ design + sparse.identity(sizes.sum())).tocsr()


def grid_system(count):
    """The structure and the matrix of a grid with three unknowns a node."""
    rng = np.random.default_rng(count)
    graph, positions = grid(count, rng)
    sizes = np.full(len(positions), 3)
    return analyse(graph, sizes, positions), normal_matrix(graph, sizes, rng)
