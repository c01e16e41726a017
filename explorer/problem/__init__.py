"""The scenario, which states a problem, and the transfer, which is its solution."""
