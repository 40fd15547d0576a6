import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import nx_mec

os.environ.setdefault("MPLBACKEND", "Agg")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_sessionstart():
    package = Path(nx_mec.__file__).parent
    if not (package.parent / "setup.py").exists():
        return
    # In a checkout, an old binary would silently hide the source under test.
    for binary in [*package.rglob("*.so"), *package.rglob("*.pyd")]:
        source = binary.with_name(binary.name.partition(".")[0] + ".py")
        if source.exists() and source.stat().st_mtime > binary.stat().st_mtime:
            pytest.exit(f"{source} is newer than its binary: run pip install -e .", 1)
