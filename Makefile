PYTHON ?= python3
BIN := .venv/bin
# uv installs many times faster than pip. `make UV=` does without it.
UV ?= $(shell command -v uv)
INSTALL := $(if $(UV),$(UV) pip install --python .venv --compile-bytecode,$(BIN)/python -m pip install)
PYTEST := pytest -n 2 --dist loadgroup --no-loadscope-reorder
LOWEST ?= .venv-lowest
# Many tests start Python afresh, and without bytecode each would compile our packages again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test test-quick test-lowest lint docs

run: .venv/.installed
	@echo "Starting Lorenz Lab..."
	@$(BIN)/lorenz-lab $(FLAGS)

test: .venv/.dev-installed
	$(BIN)/$(PYTEST) $(FLAGS)

# Every test that needs no page, server or browser. tests/conftest.py skips the others,
# and -rfE lists only failures and errors, not each skip.
test-quick: .venv/.dev-installed
	$(BIN)/$(PYTEST) --no-pages -rfE $(FLAGS)

# The lowest version of each dependency that pyproject.toml allows. This needs uv, and Python 3.11 or 3.12,
# since the oldest releases have no wheels for later ones.
test-lowest:
	uv venv --clear --python $(PYTHON) $(LOWEST)
	uv pip install --python $(LOWEST) --resolution lowest-direct -r pyproject.toml -r requirements-dev.txt
	$(LOWEST)/bin/$(PYTEST) $(FLAGS)

lint: .venv/.dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/oxlint --deny-warnings lorenz_dashboard
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo

# The manual as a site. Any warning fails the build, and a broken link is one.
docs: .venv/.dev-installed
	rm -rf build/site build/doctrees
	$(BIN)/sphinx-build --quiet --fail-on-warning --conf-dir docs/site --doctree-dir build/doctrees . build/site
	@echo "The site starts at build/site/index.html."

.venv/.installed: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Lorenz Lab needs Python 3.11 or later: try make PYTHON=python3.11")'
	@echo "Installing into .venv. This happens once$(if $(UV),,, and takes a few minutes without uv)."
	$(PYTHON) -m venv .venv
	$(INSTALL) -r requirements.txt -e .
	@touch $@

.venv/.dev-installed: .venv/.installed requirements-dev.txt
	$(INSTALL) -r requirements-dev.txt
	@touch $@
