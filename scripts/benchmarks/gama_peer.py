"""Write a benchmark network for gama-local, or compare its result with ours. gama_peer.py FOLDER export|compare"""

import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from netadjust.engine import adjust, read_network
from netadjust.engine.formats.gama import write_gama

folder = Path(sys.argv[1])
network = read_network(folder / "points.csv", folder / "observations.csv")
if sys.argv[2] == "export":
    write_gama(network, folder / "network.gkf")
else:
    result, solution = ElementTree.parse(folder / "gama.xml"), adjust(network)
    points = result.findall(".//{*}coordinates/{*}adjusted/{*}point")
    numbers = network.points.numbers_of(point.findtext("{*}id", "") for point in points)
    theirs = np.array([[float(point.findtext(f"{{*}}{axis}", "")) for axis in "yx"] for point in points])  # x is north
    variances = np.array([float(entry.text or "") for entry in result.findall(".//{*}cov-mat/{*}flt")])
    sd = np.sqrt(variances[: theirs.size]).reshape(-1, 2)[:, ::-1] / 1000
    shift = np.abs(theirs - solution.coordinates[numbers, :2]).max() * 1000
    share = np.abs(sd / solution.point_sd[numbers, :2] - 1).max() * 100
    print(f"The results differ by at most {shift:.4f} mm in coordinates and {share:.4f} % in deviations.")
