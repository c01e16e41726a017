"""Newton's method, continuation, budgets of work and the driver of a search. Nothing here knows of orbits."""
