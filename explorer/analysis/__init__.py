"""Results that are derived from transfers: checks, sweeps, trade studies and fields of extremals."""
