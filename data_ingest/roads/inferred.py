"""Main roads, guessed from the cells that LANDFIRE maps as developed.

They are thinned to lines, and the short gaps between the pieces are bridged.
"""

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy import ndimage, sparse
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree
from scipy.spatial import KDTree

from data_ingest.roads.network import SEGMENT, Network
from data_ingest.roads.ways import LOCAL, Way

_DEVELOPED, _WATER = 91, 98
# In cells. benchmarks/roads.py measures them against the Census Bureau's roads.
LONGEST_GAP = 8.0
SHORTEST_NETWORK = 25.0
_NEAREST_TRIED = 24  # cells round the end of a piece, for one of another piece
_STRAIGHTENED_BY = 0.7
# Clockwise from north.
_AROUND = np.array([(-1, 0), (-1, 1), (0, 1), (1, 1), (1, 0), (1, -1), (0, -1), (-1, -1)])


def infer_roads(
    fuel: NDArray[np.floating], longest_gap: float = LONGEST_GAP, shortest: float = SHORTEST_NETWORK
) -> Network:
    """Its points are (column, row)."""
    lines = _thinned(fuel == _DEVELOPED)
    cells = np.argwhere(lines)
    if len(cells) < 2:
        return Network(np.zeros((0, 2)), np.zeros(0, SEGMENT), [])
    links = _between_neighbours(cells)
    links = np.vstack([links, _bridges(cells, links, fuel == _WATER, longest_gap)])
    # A house or a barn is developed too, but leads nowhere.
    piece = _pieces(links, len(cells))[links[:, 0]]
    lengths = np.hypot(*(cells[links[:, 0]] - cells[links[:, 1]]).T)
    links = links[np.bincount(piece, lengths)[piece] >= shortest]
    # Steps from cell to cell would make a road some 6% too long.
    steps = shapely.multilinestrings(shapely.linestrings(cells[links][..., ::-1].astype(float)))
    roads = shapely.simplify(shapely.get_parts(shapely.line_merge(steps)), _STRAIGHTENED_BY)
    points, road = shapely.get_coordinates(roads, return_index=True)
    points, nodes = np.unique(points, axis=0, return_inverse=True)
    (starts,) = np.nonzero(np.diff(road) == 0)
    segments = np.zeros(len(starts), SEGMENT)
    segments["start"], segments["end"] = nodes.ravel()[starts], nodes.ravel()[starts + 1]
    segments["kind"] = LOCAL
    # Their cells stop fire already, and nothing is known of the ground in the gaps.
    return Network(points, segments, [Way(LOCAL, width_m=0.0)]).without_doubles()


def _thinned(mask: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """By the rule of Guo & Hall (1989), which keeps whatever is joined in one piece."""
    padded = np.pad(ndimage.binary_closing(mask, np.ones((2, 2), bool)) | mask, 1)
    flat = padded.reshape(-1)
    offsets = _AROUND @ (padded.shape[1], 1)
    cells = np.flatnonzero(flat)
    while len(cells):
        gone = []
        for turn in (0, 4):
            cells = cells[flat[cells]]
            n, ne, e, se, s, sw, w, nw = np.roll(flat[cells + offsets[:, None]], turn, axis=0)
            runs = np.sum([~n & (ne | e), ~e & (se | s), ~s & (sw | w), ~w & (nw | n)], axis=0)
            sides = np.minimum(
                np.sum([nw | n, ne | e, se | s, sw | w], axis=0),
                np.sum([n | ne, e | se, s | sw, w | nw], axis=0),
            )
            gone.append(cells[(runs == 1) & (sides >= 2) & (sides <= 3) & ~((s | sw | ~nw) & w)])
            flat[gone[-1]] = False
            cells = np.union1d(cells, _beside(gone[-1], offsets, flat))
        cells = _beside(np.concatenate(gone), offsets, flat)  # Only these can have changed.
    return padded[1:-1, 1:-1]


def _beside(cells: np.ndarray, offsets: np.ndarray, flat: NDArray[np.bool_]) -> np.ndarray:
    around = (cells + offsets[:, None]).ravel()
    return np.unique(around[flat[around]])


def _between_neighbours(cells: np.ndarray) -> np.ndarray:
    """Pairs of them, but for diagonals that only cut a corner."""
    pairs = KDTree(cells).query_pairs(1.5, output_type="ndarray")
    one, other = cells[pairs.T]
    width = cells[:, 1].max() + 1
    flat = cells @ (width, 1)
    has_corner = np.isin(one[:, 0] * width + other[:, 1], flat)
    has_corner |= np.isin(other[:, 0] * width + one[:, 1], flat)
    return np.asarray(pairs[~((one != other).all(axis=1) & has_corner)])


def _bridges(cells: np.ndarray, links: np.ndarray, water: np.ndarray, longest: float) -> np.ndarray:
    """The shortest links that join the pieces, from an end of one and over no water."""
    piece = _pieces(links, len(cells))
    ends = np.flatnonzero(np.bincount(links.ravel(), minlength=len(cells)) <= 1)
    gaps, others = KDTree(cells).query(cells[ends], _NEAREST_TRIED, distance_upper_bound=longest)
    is_found = np.isfinite(gaps)
    gaps, pairs = gaps[is_found], np.column_stack([ends[np.nonzero(is_found)[0]], others[is_found]])
    is_a_gap = piece[pairs[:, 0]] != piece[pairs[:, 1]]
    gaps, pairs = gaps[is_a_gap], pairs[is_a_gap]
    is_dry = np.ones(len(pairs), bool)
    for share in np.linspace(0, 1, 2 * round(longest)):
        on_the_way = np.rint(share * cells[pairs[:, 0]] + (1 - share) * cells[pairs[:, 1]])
        is_dry &= ~water[*on_the_way.astype(int).T]
    order = np.flatnonzero(is_dry)[np.argsort(gaps[is_dry], kind="stable")]
    joins, first = np.unique(np.sort(piece[pairs[order]]), axis=0, return_index=True)
    # The weight of each is its rank, which tells afterwards which it was.
    ranks = sparse.coo_array((first + 1.0, tuple(joins.T)), shape=(piece.max() + 1,) * 2)
    return np.asarray(pairs[order[minimum_spanning_tree(ranks).data.astype(int) - 1]])


def _pieces(links: np.ndarray, count: int) -> np.ndarray:
    graph = sparse.coo_array((np.ones(len(links)), tuple(links.T)), shape=(count, count))
    return np.asarray(connected_components(graph, directed=False)[1])
