"""What is asked (a scenario) and what comes back (a transfer)."""
