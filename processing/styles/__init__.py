"""How the output layers look."""
