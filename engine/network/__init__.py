"""Points, observations, units and weights."""
