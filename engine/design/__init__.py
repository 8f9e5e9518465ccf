"""Design before measuring: what a plan will give, which observations it needs, and how well."""
