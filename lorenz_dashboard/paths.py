"""Where the app's own files are: beside the package in a checkout, inside it when installed."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_SITE = _PACKAGE / "site" if (_PACKAGE / "site" / "app.py").exists() else _PACKAGE.parent

SHELL = _PACKAGE / "shell.py"
PICTURES = _PACKAGE / "pictures"
MARK = PICTURES / "mark.svg"
APP = _SITE / "app.py"
PAGES = _SITE / "pages"
DATA = _SITE / "data"
