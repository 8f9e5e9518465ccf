"""Which points moved between epochs, how far, and how surely. `analysis.py` and `series.py` are the ways in."""
