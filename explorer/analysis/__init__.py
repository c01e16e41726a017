"""What is worked out from transfers."""
