"""Converged trajectories as solutions, which can be sampled at any time."""
