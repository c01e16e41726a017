"""Scenario files, and the element sets that their orbits can come from."""
