PYTHON ?= python3
BIN := .venv/bin
KERNEL_TESTS := tests/problem tests/genetic tests/methods tests/solver
STUDIES := ladder fixed_weights hill_climber crossovers replacement later_stop smarter_mutation \
	exact_c4 decoder_readings genetic_readings plain_reading plus_parts

.PHONY: demo paper test lint studies bench docs

demo: .venv/.base
	$(BIN)/iga reproduce suite=demo

paper: .venv/.base
	$(BIN)/iga reproduce

# The kernels' tests run a second time with Numba's bounds checks on.
test: .venv/.test
	NUMBA_BOUNDSCHECK=1 $(BIN)/pytest -q -n auto --maxprocesses 4 $(KERNEL_TESTS)
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

studies: .venv/.base
	for study in $(STUDIES); do $(BIN)/iga run experiment=$$study || exit; done

bench: .venv/.bench
	for name in peers timed large partitions store; do $(BIN)/python -m experiments.bench $$name || exit; done

docs: .venv/.base
	$(BIN)/python -m experiments.bench docs

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.base: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.test .venv/.lint .venv/.bench: .venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	touch $@
