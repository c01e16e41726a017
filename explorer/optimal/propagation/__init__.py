"""The compiled DOP853 integrator, the averaging quadrature and the short-period terms."""
