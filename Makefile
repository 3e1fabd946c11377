PYTHON ?= python3
BIN := .venv/bin
LOWEST ?= .venv-lowest
# The extras that users install. The development tools have no floors.
EXTRAS := gurobi scip paper dask

.PHONY: demo test test-lowest lint docs

demo: .venv/.core
	$(BIN)/smsc demo

test: .venv/.dev
	$(BIN)/pytest -n auto

# The same tests, on the lowest version of each dependency that pyproject.toml allows.
test-lowest: $(LOWEST)/.ready
	$(LOWEST)/bin/pytest -n auto

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/win32
	$(BIN)/lint-imports --no-cache

# The manual, in site/. A broken link, anchor or docstring fails the build.
docs: .venv/.docs
	$(BIN)/mkdocs build --strict

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.core: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.docs: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[docs]"
	touch $@ .venv/.core

.venv/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ .venv/.core .venv/.docs

$(LOWEST)/.ready: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet uv
	$(PYTHON) -m venv --clear $(LOWEST)
	$(BIN)/uv pip compile --quiet --python $(LOWEST)/bin/python --resolution lowest-direct \
		$(addprefix --extra ,$(EXTRAS)) --output-file $(LOWEST)/pins.txt pyproject.toml
	$(BIN)/uv pip install --quiet --python $(LOWEST)/bin/python --constraint $(LOWEST)/pins.txt \
		--editable ".[dev]"
	touch $@
