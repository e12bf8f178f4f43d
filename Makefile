PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PYTEST_ARGS ?= -n 2

.PHONY: verify quick test proof lowest test-browser lint bench notebooks lab docs clean

verify: $(VENV)/.has-core
	$(BIN)/skirental verify 100 --tail 2:0.3 --tail 3:0.1 --tail 5:0

test: $(VENV)/.has-test
	$(BIN)/python -m pytest $(PYTEST_ARGS) -m "not lean"

LEAN_VERSION := $(shell sed 's/.*:v//' lean-toolchain)

proof:
	@lake --version 2>/dev/null | grep -qF "Lean version $(LEAN_VERSION))" || { \
	  echo "make proof needs Lean $(LEAN_VERSION) on PATH. Get it in one of two ways:"; \
	  echo "  - Install elan (https://lean-lang.org/install), which reads lean-toolchain."; \
	  echo "  - Run: conda create -n lean -c conda-forge lean4=$(LEAN_VERSION) && conda activate lean"; \
	  exit 1; }
	lake build
	lake env leanchecker $(basename $(notdir $(wildcard lp_skirental/lean/*.lean)))
	$(MAKE) $(VENV)/.has-test
	$(BIN)/python -m pytest $(PYTEST_ARGS) tests/lean

QUICK := ski lp/test_lp.py proof test_released.py paper/test_closed_forms.py

quick: $(VENV)/.has-test
	$(BIN)/python -m pytest $(PYTEST_ARGS) -m "not slow" $(QUICK:%=tests/%)

lowest:
	.ci/lowest $(PYTHON)

test-browser: $(VENV)/.has-test
	$(BIN)/python -m pytest -m browser

lint: $(VENV)/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(VENV)/.has-core
	$(BIN)/python -m benchmarks $(BENCH_ARGS)

notebooks: $(VENV)/.has-test
	$(BIN)/python notebooks/refresh.py

lab: $(VENV)/.has-lab
	$(BIN)/jupyter lab $(LAB_ARGS) notebooks

SOLUTIONS ?= yes
SITE := build/$(if $(filter yes,$(SOLUTIONS)),site,handout)

docs: $(VENV)/.has-docs
	SOLUTIONS=$(SOLUTIONS) $(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning --conf-dir docs . $(SITE)
	@echo "Open $(SITE)/index.html"

clean:
	rm -rf $(VENV) build dist

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=...")'
	$(PYTHON) -m venv $(VENV) || { rm -f $@; exit 1; }

$(VENV)/.has-core: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	touch $@
