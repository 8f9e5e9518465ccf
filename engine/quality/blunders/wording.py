"""Suspects in words, the same for the log, the layers and the report."""

from __future__ import annotations

import math

from ...adjustment.solution import Solution, Status
from ...errors import counted, listing
from ...network.kinds import AXES
from ...network.measures import MILLIMETRE
from ...network.network import Network
from ..findings import ControlSuspect, Findings, Suspect
from .misfits import measured_with

_NUMBERS = ("two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_MOST_WARNINGS = 10


def one_of(count: int) -> str:
    return f"one of these {_NUMBERS[count - 2] if count - 2 < len(_NUMBERS) else count}"


def candidates(network: Network, suspect: Suspect, most: int = 8) -> str:
    """'one of these two: distance A → B (row 2) and distance A → C (row 4)'."""
    names = [network.describe(row) for row in (suspect.row, *suspect.rivals)]
    text = f"{one_of(len(names))}: {listing(names, most)}" if suspect.rivals else names[0]
    return f"{text}; or in {fixed_points(network, suspect)}" if suspect.rival_points else text


def fixed_points(network: Network, suspect: Suspect) -> str:
    return f"fixed point {' or '.join(network.points.id[list(suspect.rival_points)])}"


def length(metres: float) -> str:
    return f"{metres / MILLIMETRE:+.1f} mm" if abs(metres) < 1 else f"{metres:+.3f} m"


def size(network: Network, row: int, value: float) -> str:
    """A blunder with its unit: a small one in that of the residuals, a gross one in that of the values."""
    if not network.observations.angular[row]:
        return length(value)
    unit = network.angle_unit
    if abs(value) < unit.radians:
        return f"{value / unit.small_radians:+.1f}{' ' * unit.is_gon}{unit.small_symbol}"
    return f"{value / unit.radians:+.4f}{' gon' if unit.is_gon else '°'}"


def blunder(solution: Solution, suspect: Suspect) -> str:
    """Its size; of a rejected baseline, in all three components."""
    rows = measured_with(solution.network.observations, suspect.row)
    if len(rows) == 1 or not suspect.order:
        return size(solution.network, suspect.row, suspect.blunder)
    return ", ".join(f"{axis} {length(part)}" for axis, part in zip("xyz", solution.blunder[rows]))


def shift(suspect: ControlSuspect) -> str:
    return ", ".join(f"{length(part)} {axis}" for axis, part in zip(AXES, suspect.shift) if not math.isnan(part))


def about_control(network: Network, suspect: ControlSuspect) -> str:
    name = network.points.id[suspect.point]
    if suspect.rivals:
        names = network.points.id[[suspect.point, *suspect.rivals]]
        return (
            f"The suspect control point is {one_of(len(names))}, which the observations cannot tell apart: "
            f"{listing(names)}. If it is {name}, they would move it by {shift(suspect)}. Check their coordinates, "
            "or tie in another control point."
        )
    return (
        f"The suspect control point is {name}: the observations would move it by {shift(suspect)}. Check its "
        "coordinates and its mark, or empty its 'fix' and adjust again."
    )


def about_free_network(solution: Solution, findings: Findings) -> str:
    text = (
        f"Without its control the network passes the global test (m0/σ0 = {findings.free_ratio:.2f}), and with it, "
        f"it fails ({solution.sigma0_ratio:.2f})."
    )
    if findings.control:
        return text
    return f"{text} No single control point explains that. Check the scale, and whether distances need reducing."


def about_rejections_for_control(network: Network, suspect: ControlSuspect) -> str:
    names = " or ".join(network.points.id[[suspect.point, *suspect.rivals]])
    return (
        "Without its control the network passes with all its observations, the rejected ones too. So the fault may "
        f"be in the control instead: the suspect control point is {names}."
    )


def warnings(solution: Solution) -> tuple[str, ...]:
    network, findings = solution.network, Findings.of(solution)
    rejected = [suspect for suspect in findings.suspects if suspect.order]
    kept = [suspect for suspect in findings.suspects if not suspect.order]
    texts = [] if findings.free_ratio is None else [about_free_network(solution, findings)]
    texts += [about_control(network, suspect) for suspect in findings.control]
    if rejected:
        named = listing(_with_size(solution, suspect) for suspect in rejected)
        texts.append(f"Data snooping rejected {counted(len(rejected), 'observation')}: {named}.")
    if clear := [suspect for suspect in kept if suspect.is_clear]:
        settings = solution.settings
        cure = "" if settings.snooping or settings.robust else " Check the field book, or switch on data snooping."
        texts.append(f"Suspected of a blunder: {listing(_with_size(solution, suspect) for suspect in clear)}.{cure}")
    unclear = [suspect for suspect in findings.suspects if not suspect.is_clear]
    texts += [_about_rivals(network, suspect) for suspect in unclear[:_MOST_WARNINGS]]
    if len(unclear) > _MOST_WARNINGS:
        texts.append(f"{len(unclear) - _MOST_WARNINGS:,} more suspects have rivals: see the field 'rivals'.")
    return tuple(texts)


def notes(solution: Solution) -> tuple[str, ...]:
    findings, texts = Findings.of(solution), []
    if findings.taken_back:
        named = listing(solution.network.describe(row) for row in findings.taken_back)
        texts.append(f"Rejected at first, and taken back once the other blunders were out: {named}.")
    if solution.settings.snooping and not findings.suspects and not findings.control:
        texts.append("Data snooping found nothing to reject.")
    by_chance = solution.alpha0 * (solution.status <= Status.OUTLIER).sum()
    if by_chance >= 1 and (findings.suspects or (solution.status == Status.OUTLIER).any()):
        texts.append(
            f"At {solution.alpha0 * 100:g} % for each test, about {counted(round(by_chance), 'good observation')} "
            "will fail by chance. To avoid that, hold the false-alarm rate for the whole network."
        )
    return tuple(texts)


def _with_size(solution: Solution, suspect: Suspect) -> str:
    cause = f"; {suspect.cause}" if suspect.cause else ""
    return f"{solution.network.describe(suspect.row)} [{blunder(solution, suspect)}{cause}]"


def _about_rivals(network: Network, suspect: Suspect) -> str:
    text = f"A blunder (|w| = {abs(suspect.w):.1f}) is in {candidates(network, suspect)}. No test can tell which."
    if suspect.cause:
        text += f" The first is the likeliest, since {suspect.cause}."
    if suspect.order:
        text += " The first was rejected; if the blunder lies elsewhere, it is still in the coordinates."
    return f"{text} Check them all, or measure them again."
