"""The `averaged` method, and the `complete` method, which adds the short-period terms to its solution."""
