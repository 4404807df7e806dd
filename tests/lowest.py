"""Print the lowest version that pyproject.toml allows of each library that docsort runs with."""

import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf8"))["project"]
extras = project["optional-dependencies"]
for requirement in *project["dependencies"], *extras["cluster"], *extras["ocrmypdf"]:
    name, lowest = requirement.split(">=")
    print(f"{name}=={lowest}")
