"""The Hamiltonians with coasts, eclipses or a minimum periapsis altitude, and their generated code."""
