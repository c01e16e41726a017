"""The closed-form theories, one a module."""
