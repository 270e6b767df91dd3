PYTHON ?= python3
BIN := .venv/bin
PYTEST := pytest -q -n auto --maxprocesses 4 --dist worksteal
ABLATIONS := fixed_weights hill_climber crossovers replacement
STUDIES := $(ABLATIONS) equal_time later_stop smarter_mutation \
	readings tune_weights best_readings best_weights pruning annealing weight_ratios \
	exact_range set_g_range set_g_search

.PHONY: demo paper test test-slow test-lowest lint studies bench docs

demo: .venv/.base
	$(BIN)/iga reproduce suite=demo

paper: .venv/.cft
	$(BIN)/iga reproduce

test: .venv/.test .venv/.peers
	$(BIN)/$(PYTEST) -m "not slow"

test-slow: .venv/.test .venv/.peers
	$(BIN)/$(PYTEST) -m slow

test-lowest: .venv/.lint
	$(BIN)/uv venv --quiet --clear --python $(PYTHON) .venv/lowest
	$(BIN)/uv pip install --quiet --compile-bytecode --python .venv/lowest \
		--resolution lowest-direct --editable '.[test]'
	.venv/lowest/bin/$(PYTEST)

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

studies: .venv/.base
	$(BIN)/python -m pip install --quiet --editable '.[optuna]'
	for study in $(STUDIES); do $(BIN)/iga run experiment=$$study || exit; done
	for study in $(ABLATIONS); do $(BIN)/iga run experiment=$$study variant=iga_exact seeds=5 || exit; done
	$(BIN)/iga run experiment=equal_time variant=iga_exact,bech
	$(BIN)/iga run experiment=criteria
	$(BIN)/iga run experiment=criteria variant=iga_plain tracking.experiment=criteria_plain
	$(BIN)/iga run experiment=criteria variant=iga_exact variant.decoder.without=C1a,C1b,C2,C3,C4 seeds=3 tracking.experiment=criteria_exact
	$(BIN)/iga run -m variant.genetic.population=50,200 variant.genetic.crossover=one_point,pux,pmx suite=4 tracking.experiment=ablation

bench: .venv/.bench
	for study in peers hard plus_parts plus_parts_paper airlines; do $(BIN)/iga run experiment=$$study || exit; done
	for name in large calls graphs parts store recording; do $(BIN)/python -m experiments.bench $$name || exit; done

docs: .venv/.base
	$(BIN)/python -m experiments.bench docs

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.base: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

# The newest Python may have no wheels of pycft and OR-Tools. The study and the tests go on without.
.venv/.cft: .venv/.base
	-$(BIN)/python -m pip install --quiet --only-binary pycft --editable '.[cft]'
	touch $@

.venv/.peers: .venv/.test
	-$(BIN)/python -m pip install --quiet --only-binary pycft,ortools --editable '.[bench]'
	touch $@

.venv/.test .venv/.lint .venv/.bench: .venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	touch $@
