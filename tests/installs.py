"""What a reader has who ran the ``pip install`` commands of a text, and no others."""

import re
import tomllib
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

PYPROJECT = Path(__file__).resolve().parent.parent / "pyproject.toml"
PROJECT = tomllib.loads(PYPROJECT.read_text(encoding="utf-8"))["project"]


@cache
def _needs(requirement):
    wanted = Requirement(requirement)
    if wanted.name == "nx_mec":
        optional = (PROJECT["optional-dependencies"][x] for x in wanted.extras)
        return sum(optional, PROJECT["dependencies"])
    with suppress(metadata.PackageNotFoundError):
        found = map(Requirement, metadata.requires(wanted.name) or [])
        return [
            x.name for x in found if not x.marker or x.marker.evaluate({"extra": ""})
        ]
    return []


def distributions(text):
    """Those that it names, and all that they require. Groups are for developers."""
    extras = ",".join(re.findall(r'pip install (?:-e )?"\.\[(.+?)]"', text))
    pending = [f"nx_mec[{extras}]", *re.findall(r"`pip install (\w[\w-]*)`", text)]
    found = set()
    while pending:
        if (requirement := pending.pop()) not in found:
            found.add(requirement)
            pending += _needs(requirement)
    return {canonicalize_name(Requirement(x).name) for x in found}


_sources = cache(metadata.packages_distributions)


def modules_outside(installed):
    """The top-level modules that are here, but that the reader lacks."""
    return {
        module
        for module, sources in _sources().items()
        if module.isidentifier()
        and installed.isdisjoint(map(canonicalize_name, sources))
    }
