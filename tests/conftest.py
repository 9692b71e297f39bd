import os

from hypothesis import HealthCheck, settings

# The same examples on every run. LANEBOOK_EXAMPLES=2000 makes a deeper, random search.
_deep = int(os.environ.get("LANEBOOK_EXAMPLES", "0"))
settings.register_profile(
    "lanebook",
    max_examples=_deep or 80,
    derandomize=not _deep,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("lanebook")
