"""One module a kind of plot. Each turns transfers into a `Drawing`, and knows nothing of any method."""
