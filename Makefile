PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test quick lint docs wheel install

run: install
	$(BIN)/portfolio run configs/quickstart.yaml

test: install
	$(BIN)/pytest -q -n 2 --dist worksteal

# No Ray cluster, no browser and few kernels. Add tests of your own with `make quick ALSO=tests/...`.
QUICK := tests/docs/test_docs.py tests/portfolio/analysis tests/portfolio/reading tests/portfolio/results \
	tests/portfolio/experiment/test_config.py tests/portfolio/execution/test_execute.py \
	tests/portfolio/problems/scheduling/test_readers.py tests/portfolio/problems/assignment/test_readers.py \
	tests/solver_core/engine tests/solver_core/model

quick: install
	$(BIN)/pytest -q -n 2 --dist worksteal $(QUICK) $(ALSO)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

docs: install
	$(BIN)/mkdocs build --strict

wheel:
	PYTHON=$(PYTHON) .ci/wheel

install: .venv/installed

.venv/installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "portfolio needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	$(BIN)/python -m compileall -q portfolio solver_core
	touch $@
