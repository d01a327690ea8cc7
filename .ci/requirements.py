"""Prints requirements from pyproject.toml. A group is `build`, `run`, or the name of an extra."""

import argparse
import re
import tomllib
from pathlib import Path

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("groups", nargs="+")
parser.add_argument("--lowest", action="store_true", help="pin each to its lower bound")
options = parser.parse_args()

settings = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))
project = settings["project"]
groups = {"build": settings["build-system"]["requires"], "run": project["dependencies"]}
for name in options.groups:
    for requirement in (groups | project["optional-dependencies"])[name]:
        if options.lowest and name in groups and not re.search("[>=]=", requirement):
            parser.error(f"{requirement} has no lower bound")
        print(requirement.replace(">=", "==", 1) if options.lowest else requirement)
