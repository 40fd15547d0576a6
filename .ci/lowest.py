"""Print the lower bound of every dependency and extra, as a requirements file."""

import re
import sys
import tomllib
from itertools import chain
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))["project"]
extras = project["optional-dependencies"].values()
for requirement in sorted({*project["dependencies"], *chain(*extras)}):
    if requirement.startswith(f"{project['name']}["):
        continue
    bound = re.fullmatch(r"([\w.-]+)>=([\d.]+)(,.*)?", requirement)
    if not bound:
        sys.exit(f"{requirement!r} needs a lower bound, written as name>=version.")
    print(f"{bound[1]}=={bound[2]}")
