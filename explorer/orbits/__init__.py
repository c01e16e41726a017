"""Two-body geometry and dynamics, with μ = 1 and angles in radians."""
