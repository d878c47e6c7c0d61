"""Where each locked release keeps its fixtures."""

import json
from pathlib import Path

import pytest

HERE = Path(__file__).parent
FOLDERS = {"efd086e": HERE, "f14f9ef": HERE / "f14f9ef"}


def fixture(release, file):
    return json.loads((FOLDERS[release] / file).read_text("utf-8"))


def entries(file, part=None):
    """A test's parameters: the release, name and content of each entry in every release's `file`."""
    listed = {release: fixture(release, file) for release in FOLDERS}
    return [
        pytest.param(release, name, entry, id=f"{release}-{name}")
        for release, content in listed.items()
        for name, entry in (content[part] if part else content).items()
    ]
