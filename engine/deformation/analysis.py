"""The deformation analysis of two epochs, from their solutions or coordinates to the verdict on each point."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..adjustment.solution import Solution
from ..errors import counted, listing
from ..network.kinds import EAST, HEIGHT
from ..progress import SILENT, Progress
from .comparison import Comparison, compare
from .congruence import GroupFit, Selection
from .displacements import Displacements, PointTests, tested_against
from .drawing import Drawing
from .epoch import Epoch
from .from_solutions import epochs_of_solutions
from .motions import Motion
from .options import DeformationOptions
from .stable_points import candidates_of, named_group, select
from .strain import Strain, strain_of
from .variance import Test, pool_variances

_ASKEW = 0.01  # of the network's size


@dataclass(frozen=True, eq=False)
class Deformation:
    """Arrays follow `ids`."""

    comparison: Comparison
    options: DeformationOptions
    congruence: Test  # of all common points
    group: np.ndarray  # the stable points that carry the datum; none if no group kept its shape
    group_test: Test | None
    tests: PointTests
    searched: Comparison  # as the method saw it
    candidates: np.ndarray
    selection: Selection  # the method's working
    rivals: tuple[np.ndarray, ...] = ()  # groups as large, by which other points would have moved
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def ids(self) -> np.ndarray:
        return self.comparison.ids

    @property
    def displacements(self) -> Displacements:
        return self.tests.displacements

    @property
    def decided(self) -> bool:
        """Whether there is a datum to judge by. Without one, the displacements only show the change of shape."""
        return bool(self.group.any()) or not self.comparison.motions

    @property
    def moved(self) -> np.ndarray:
        return self.displacements.moved & self.decided

    @property
    def stable(self) -> np.ndarray:
        return ~self.displacements.moved & self.decided

    @property
    def status(self) -> np.ndarray:
        """'moved' or 'stable'; None if that could not be decided."""
        return np.array([None, "stable", "moved"], dtype=object)[self.stable + 2 * self.moved]

    @cached_property
    def drawing(self) -> Drawing:
        first = self.comparison.first
        positions = np.where(np.isnan(first.coordinates), self.comparison.positions, first.coordinates)
        return Drawing(self.ids, positions, first.frame, self.displacements, self.status, self.group)

    @cached_property
    def strain(self) -> Strain:
        return strain_of(self.comparison, self.displacements.vector, self.tests.covariance)


def analyse_deformation(
    first: Solution,
    second: Solution,
    options: DeformationOptions | None = None,
    names: Sequence[str] = ("epoch 1", "epoch 2"),
    progress: Progress = SILENT,
) -> Deformation:
    """Which points moved from the first solution to the second. `names` stand for them in messages."""
    options = options or DeformationOptions()
    epochs = epochs_of_solutions([first, second], names, options.keep_control, progress.part(0, 0.4))
    return analyse_epochs(epochs, options, progress.part(0.4, 1))


def analyse_epochs(epochs: Sequence[Epoch], options: DeformationOptions, progress: Progress = SILENT) -> Deformation:
    first, second = epochs
    variances = pool_variances(epochs, options.alpha)
    comparison = compare(first, second, first.motions | second.motions, variances, options.alpha)
    result = analyse_comparison(comparison, options, progress=progress)
    notes, warnings = remarks_on(epochs, comparison)
    return replace(result, notes=(*notes, *result.notes), warnings=(*result.warnings, *warnings))


def analyse_comparison(
    comparison: Comparison, options: DeformationOptions, among: np.ndarray | None = None, progress: Progress = SILENT
) -> Deformation:
    """`among` narrows the candidates."""
    if options.stable:
        candidates = named_group(comparison, options.stable)
        return judged(comparison, options, candidates, Selection(candidates), prune=False)
    candidates = candidates_of(comparison) if among is None else among
    selection = select(comparison, candidates, options, progress.part(0, 0.8))
    if _is_askew(comparison):
        comparison = comparison.aligned_on(selection.group)
        selection = select(comparison, candidates, options, progress.part(0.8, 0.9))
    return judged(comparison, options, candidates, selection, prune=True)


def _is_askew(comparison: Comparison) -> bool:
    """Whether points moved so far that laying the epochs together on all of them turned the covariance wrongly."""
    if not comparison.motions & Motion.ROTATION:
        return False
    size = np.ptp(comparison.positions[comparison.known[:, EAST], :HEIGHT], axis=0).max()
    return bool(np.abs(comparison.differences).max() > _ASKEW * size)


def judged(
    searched: Comparison, options: DeformationOptions, candidates: np.ndarray, selection: Selection, prune: bool
) -> Deformation:
    """Every point tested against the selected group. With `prune`, a member that fails leaves the datum."""
    group = selection.group
    datum = group if group.any() or not searched.motions else candidates
    comparison = searched.aligned_on(datum)
    fit = GroupFit.of(comparison, datum)
    tests = tested_against(fit, options.power)
    while prune and (tests.displacements.moved & group).any():
        excess = np.nan_to_num(tests.displacements.statistic / tests.displacements.critical)
        smaller = fit.without(int((excess * group).argmax()))
        if smaller.test is None and comparison.motions:
            break
        fit, group = smaller, smaller.group
        tests = tested_against(fit, options.power)

    whole = GroupFit.of(comparison, comparison.everyone)
    congruence = Test(whole.misfit / whole.dimensions, comparison.critical(whole.dimensions), whole.dimensions)
    rivals = tuple(rival for rival in selection.rivals if group.any() and (rival & tests.displacements.moved).any())
    group_test = fit.test if group.any() else None
    result = Deformation(
        comparison, options, congruence, group, group_test, tests, searched, candidates, selection, rivals
    )
    return replace(result, notes=(*selection.notes, *_notes(result)), warnings=tuple(_warnings(result)))


def remarks_on(epochs: Sequence[Epoch], comparison: Comparison) -> tuple[list[str], list[str]]:
    """Notes and warnings on what went into a comparison."""
    variances = comparison.variances
    notes = [*(note for epoch in epochs for note in epoch.notes), *variances.notes]
    notes += [f"Only in {one.name}, so not compared: {listing(one.unmatched)}." for one in epochs if one.unmatched]
    if len({epoch.motions.on(comparison.known) for epoch in epochs}) > 1:
        notes.append(
            f"The epochs differ in their datum defect. Whatever is free in one was left free between them: "
            f"{listing(comparison.motions.words)}."
        )
    warnings = [*(warning for epoch in epochs for warning in epoch.warnings), *variances.warnings]
    if len(epochs) == 2:
        skipped = epochs[0].ids[~np.isin(epochs[0].ids, comparison.ids)]
        if len(skipped):
            notes.append(f"Held in both epochs or not determined alike, so not compared: {listing(skipped)}.")
        if np.abs(comparison.differences).max() < 1e-8:
            warnings.append("The two epochs have the very same coordinates. Was one of them chosen twice?")
    return notes, warnings


def _notes(result: Deformation) -> list[str]:
    ids, notes = result.ids, []
    expelled = result.selection.group & ~result.group
    if expelled.any():
        notes.append(
            f"Chosen by the method, but out of the datum for failing their own test: {listing(ids[expelled])}."
        )
    subtle = result.moved & result.tests.within_region
    if subtle.any():
        notes.append(
            f"Moved, though within the confidence region: {listing(ids[subtle])}. The region includes errors that "
            "neighbours share, and against those neighbours the movement is significant."
        )
    return notes


def _warnings(result: Deformation) -> list[str]:
    comparison, ids, group, test = result.comparison, result.ids, result.group, result.group_test
    if not result.decided:
        return [
            "No group of points kept its shape, so it cannot be said which points moved. The displacements have the "
            "minimum trace over all candidates and only show the change of shape. Check that the deviations are not "
            "too small, add reference points on firm ground, or name the points that you trust."
        ]
    warnings = []
    if result.rivals:
        warnings.append(
            f"The result is ambiguous: {counted(len(result.rivals) + 1, 'group')} of equal size fit equally well, "
            f"within their tests. The best fit ({listing(ids[group])}) was used; another is "
            f"{listing(ids[result.rivals[0]])}. The observations cannot tell which stood still. "
            "Name the stable points, or give the trusted ones the role 'reference'."
        )
    if (test is not None and not test.passed) or (result.moved & group).any():
        suspects = f" The suspects are {listing(ids[result.moved & group])}." if (result.moved & group).any() else ""
        warnings.append(
            f"The points taken as stable ({listing(ids[group])}) are not congruent, so all displacements are in "
            f"doubt.{suspects} Let the largest congruent group be found instead."
        )
    if not comparison.settles_datum(group):
        warnings.append(
            f"The stable points ({listing(ids[group])}) do not settle all of the datum. What they leave free was "
            "fitted over all points, moved ones too, so displacements in those coordinates are only relative."
        )
    elif comparison.motions and not result.options.stable and test is not None:
        unchecked = group & np.isnan(result.displacements.detectable)
        if unchecked.any():
            warnings.append(
                f"The stable group is so small that {listing(ids[unchecked])} could have moved unseen, and would have "
                "taken the datum along. Add reference points."
            )
    return warnings
