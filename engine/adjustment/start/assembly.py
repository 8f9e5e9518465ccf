"""Grows the known points into one figure. Where that stalls, figures are built apart and then joined to it."""

from __future__ import annotations

from .figure import Figure
from .fitting import fitted
from .growth import Growth


def assemble(task, known):
    model = task.model
    main = Figure.of(known)
    observed = model.neighbours.lines.sizes > 0
    growth = Growth(task, main, observed)
    growth.spread(main.members)
    for seed in model.seeds():
        if main.has(seed).all():
            continue
        figure = model.found(seed)
        local = Growth(task, figure, observed)
        local.spread(seed)
        while local.guess():
            pass
        if model.calibrate(figure):
            local.spread(figure.members)
        m = figure.members
        common = main.has(m)
        if common.sum() >= 2 or observed[main.members].sum() < 2:
            target = main.positions[m]
            if not common.any():
                target[0] = 0
            main.positions[m[~common]] = fitted(figure.positions[m], target, scale=True, turn=common.sum() > 1)[~common]
            growth.spread(m)
    while growth.guess():
        pass
    return main
