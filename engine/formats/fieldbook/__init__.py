"""Instrument files (Leica GSI, Trimble JobXML, Sokkia SDR) reduced to set means."""

from .detect import read_fieldbook
from .reduction import Reduction, reduce_fieldbook

__all__ = ["Reduction", "read_fieldbook", "reduce_fieldbook"]
