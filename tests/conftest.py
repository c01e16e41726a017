import os

from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=50,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

# The matrices are tiny, and the test processes already fill the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
