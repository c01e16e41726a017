"""First guesses for the exact problem, and the descents from them to local minima."""
