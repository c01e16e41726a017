"""The numerical optimum: one table of strategies, the searches that run it, and their refined answers."""
