"""Print the tables of docs/validation.md: our results against GNU Gama's and against a geocentric GNSS solution.

usage: validate.py [CASES]    CASES holds the folders gama/ and gnss/. The exit status is 1 if any result disagrees.
"""

from __future__ import annotations

import sys
import time
from pathlib import Path
from typing import Any

from netadjust.engine import Settings, adjust, read_network
from netadjust.engine.formats.gama import read_gama
from support import CASES
from support.known_answers import COORDINATES, misfit

HEADER = (
    "| Network | Points | Observations | f | Defect | m0/σ0 | Coordinates, mm | Deviations, % | m0/σ0, % | Agrees |\n"
    "|---|--:|--:|--:|--:|--:|--:|--:|--:|---|"
)


def point_fields(solution: Any) -> dict[str, dict[str, float]]:
    fields = dict(zip(COORDINATES, solution.network.frame.to_fields(solution.coordinates).T))
    fields |= {f"sd_{axis}": sd * 1000 for axis, sd in zip(COORDINATES, solution.point_sd.T)}
    fields["sd_pos"] = solution.position_sd * 1000
    return {name: {k: v[point] for k, v in fields.items()} for name, point in solution.network.points.index.items()}


def compare(name: str, solution: Any, expected: Path, millimetres: float) -> bool:
    ratio = solution.sigma0_ratio
    found = misfit(expected, point_fields(solution), solution.dof, solution.defect, ratio)
    print(
        f"| {name} | {len(solution.network.points)} | {solution.used.sum()} | {solution.dof} | {solution.defect} "
        f"| {'–' if ratio is None else format(ratio, '.4f')} | {found.coordinate:.4f} | {found.deviation * 100:.3f} "
        f"| {found.ratio * 100:.3f} | {'yes' if found.within(millimetres) else '**no**'} |"
    )
    return found.within(millimetres)


def main(cases: Path) -> int:
    paths = sorted((cases / "gama").glob("*.gkf"), key=lambda path: path.name.lower())
    if not paths:
        sys.exit(f"No GNU Gama networks in {cases / 'gama'}.")
    print(HEADER)
    agreed, seconds = [], {}
    for path in paths:
        began = time.process_time()
        imported = read_gama(path)
        network = read_network(imported.points, imported.observations, imported.correlations)
        solution = adjust(network, Settings(a_priori=True))
        seconds[path.stem] = time.process_time() - began
        agreed.append(compare(path.stem, solution, path.with_suffix(".json"), 0.02))
    slowest = max(seconds, key=lambda name: seconds[name])
    print(f"\n{sum(agreed)} of {len(paths)} agree. The slowest, {slowest}, took {seconds[slowest]:.1f} s of CPU.\n")
    print(HEADER)
    gnss = cases / "gnss"
    network = read_network(gnss / "points.csv", baselines=gnss / "baselines.csv", crs="EPSG:7855")
    agreed.append(compare("GNSS", adjust(network, Settings(a_priori=True)), gnss / "expected.json", 0.1))
    return 0 if all(agreed) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]) if len(sys.argv) > 1 else CASES))
