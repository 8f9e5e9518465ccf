"""Precision, tests, reliability and closures."""
