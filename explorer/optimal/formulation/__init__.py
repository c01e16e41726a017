"""The boundary-value problem: unknowns, boundary conditions, single and multiple shooting, second-order conditions."""
