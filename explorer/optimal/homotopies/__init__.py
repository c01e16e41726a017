"""Continuations in the objective, the smoothing of the throttle, the eclipses and the minimum altitude."""
