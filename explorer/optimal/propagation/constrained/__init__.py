"""The integrator with events, for coasts, eclipses and a minimum periapsis altitude. It is compiled separately."""
