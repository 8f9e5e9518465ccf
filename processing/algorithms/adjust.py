from __future__ import annotations

from typing import Any

from ..algorithm import Algorithm, Group
from ..i18n import tr
from ..job import Job
from ..network_parameters import NETWORK, read_network
from ..settings_parameters import SETTINGS, read_settings
from ..solution_outputs import ENLARGEMENT, LAYERS, REPORT, SCALARS, SOLUTION, solution_outputs


class Adjust(Algorithm):
    ID = "adjust"
    TITLE = tr("Adjust network")
    GROUP = Group.ADJUSTMENT
    TAGS = "least squares levelling traverse gnss ellipse"
    HELP = tr(
        "Adjusts levelling, plane, 3D and GNSS networks by least squares, and shows how good they are.\n\n"
        "Points need an id. Write the fixed coordinates in the field fix (EN, H or ENH); with none fixed the network "
        "is adjusted free. New points need no coordinates.\n\n"
        "Observations need type, from, to and value; an angle also needs back. Give sd in mm or seconds, or leave "
        "it empty to use the instrument model under the advanced parameters.\n\n"
        "On the map, small round ellipses and blue lines mean a precise and well checked network. Thick red lines "
        "are outliers. The report opens with the verdict. Keep the solution file to compare epochs later."
    )
    PARAMETERS = (*NETWORK, *SETTINGS, ENLARGEMENT, *LAYERS, REPORT, SOLUTION, *SCALARS)

    def compute(self, job: Job) -> dict[str, Any]:
        from ...engine.pipeline import adjust

        return solution_outputs(job, adjust(read_network(job), read_settings(job), job.progress.part(0.1, 1)))
