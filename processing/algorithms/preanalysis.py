from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

from .. import design_parameters as design
from .. import solution_outputs as outputs
from ..algorithm import Algorithm, Group
from ..i18n import tr
from ..job import Job
from ..parameters import LayerOutput, Scalar
from ..settings_parameters import CONFIDENCE, INSTRUMENT, read_settings

OUTPUT_POINTS = replace(
    outputs.OUTPUT_POINTS, label=tr("Points, planned"), help=tr("The deviations to expect in mm, with pass or fail.")
)
OUTPUT_OBSERVATIONS = replace(
    outputs.OUTPUT_OBSERVATIONS,
    label=tr("Observations, planned"),
    help=tr("One line for each row of the plan, with its redundancy and reliability."),
)
OUTPUT_SENSITIVITY = LayerOutput(
    "OUTPUT_SENSITIVITY",
    tr("Sensitivity"),
    tr("The smallest displacement that two epochs would show at each point, and its weakest direction."),
    shape="point",
)
SOLUTION = replace(
    outputs.SOLUTION, help=tr("For deriving quantities from the plan, or another datum."), by_default=False
)


class Preanalysis(Algorithm):
    ID = "preanalysis"
    TITLE = tr("Pre-analyse a plan")
    GROUP = Group.DESIGN
    TAGS = "design simulation precision reliability sensitivity ellipse displacement"
    HELP = tr(
        "Shows the precision, reliability and sensitivity that a plan would give, before anything is measured.\n\n"
        "The points need approximate coordinates. The plan is a table with type, from and to, or a layer of lines "
        "drawn from point to point.\n\n"
        "Give a required precision or a displacement to detect, and each point passes or fails. With the fields of an "
        "expected movement, the report says how large it must be to be found.\n\n"
        "On the map, red marks what fails. The rings are the smallest detectable displacements, with a bar along "
        "the weakest direction."
    )
    PARAMETERS = (
        design.POINTS,
        design.PLAN,
        *design.POINT_TARGETS,
        *design.ADJUSTED_TARGETS,
        replace(design.MIN_REDUNDANCY, help=tr("Observations that are checked less well fail. Empty: no requirement.")),
        *design.MOVEMENT,
        *design.PLAN_READING,
        *design.BASELINES,
        *design.MODEL,
        CONFIDENCE,
        *design.TESTS,
        *INSTRUMENT,
        outputs.ENLARGEMENT,
        OUTPUT_POINTS,
        OUTPUT_SENSITIVITY,
        outputs.OUTPUT_ELLIPSES,
        OUTPUT_OBSERVATIONS,
        outputs.REPORT,
        SOLUTION,
        design.TARGET_MET,
        Scalar("DOF", tr("Degrees of freedom")),
        Scalar("DEFECT", tr("Datum defect")),
    )

    def compute(self, job: Job) -> dict[str, Any]:
        from ...engine.adjustment.run import preanalyse
        from ...engine.design.sensitivity import reference_of
        from ...engine.design.targets import judge
        from ...engine.formats.solution_file import write_solution
        from ...engine.quality.influence import with_influence
        from ...engine.report.preanalysis import summary_of, write_report
        from .. import design_layers as layers
        from ..solution_layers import ellipses_layer

        plan = design.read_plan(job)
        solution = preanalyse(plan.network, read_settings(job), job.progress.part(0.1, 0.7))
        solution = with_influence(solution, job.progress.part(0.7, 1))
        targets = design.read_targets(job, plan, floor=0.0)
        verdict = judge(solution, targets)
        # Benchmarks without a height were given zero to compute with.
        shown = replace(verdict, solution=solution.annotated(coordinates=plan.network.points.coordinates))
        summary = summary_of(shown)
        job.log(solution.notes, [*solution.warnings, *reference_of(solution.model.problem).warnings, *verdict.failures])
        job.log([summary.headline, *summary.sentences])
        return {
            OUTPUT_POINTS.name: partial(layers.judged_points_layer, shown),
            OUTPUT_SENSITIVITY.name: partial(layers.sensitivity_layer, shown),
            outputs.OUTPUT_ELLIPSES.name: partial(ellipses_layer, solution, outputs.ENLARGEMENT.read(job)),
            OUTPUT_OBSERVATIONS.name: partial(layers.judged_observations_layer, shown),
            outputs.REPORT.name: lambda path: write_report(shown, path, targets.pattern, job.progress),
            SOLUTION.name: partial(write_solution, solution),
            design.TARGET_MET.name: verdict.met if verdict.comparisons else None,
            "DOF": solution.dof,
            "DEFECT": solution.defect,
        }
