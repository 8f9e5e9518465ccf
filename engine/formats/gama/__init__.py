"""The XML input format of GNU Gama's `gama-local`, in and out."""

from .reader import read_gama
from .writer import write_gama

__all__ = ["read_gama", "write_gama"]
