PYTHON ?= python3
CASE ?= cases/deck-butt.toml
CASES ?= 1000
NAME = $(basename $(notdir $(CASE)))
BIN = .venv/bin
INSTALL = $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable
SYSTEM = $(PYTHON) -I fatigue_fe/inputs/system.py

PYTEST = $(BIN)/pytest --quiet --numprocesses auto --maxprocesses 4 --dist worksteal
# The tests start the program hundreds of times, and should not compile it each time.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run serve test test-slow test-all laws lint bench docs system

run: .venv/product
	$(BIN)/fatigue-fe run "$(CASE)" --report
	@cp "results/$(NAME)/mesh.msh" "meshes/$(NAME).msh"

serve: .venv/product
	$(BIN)/fatigue-fe serve $(if $(filter file,$(origin CASE)),,"$(CASE)")

test: .venv/dev
	@$(SYSTEM) chromium ccx
	$(PYTEST) -m "not slow"

test-slow: .venv/dev
	@$(SYSTEM) chromium ccx
	$(PYTEST) -m slow

test-all: test test-slow

laws: .venv/dev
	$(BIN)/python -m tests.laws $(CASES) $(SEED)

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: .venv/dev .venv/bench
	@$(SYSTEM) chromium ccx
	$(BIN)/python -m benchmarks

# The schemas, the manual's pictures, and its pages of keys and of validation.
docs: .venv/dev
	$(BIN)/python -m docs.generate

system:
	@$(SYSTEM)

$(BIN)/pip: | system
	$(PYTHON) -m venv .venv

.venv/product: pyproject.toml constraints.txt | $(BIN)/pip system
	$(INSTALL) .
	@touch $@

.venv/dev .venv/bench: pyproject.toml constraints.txt | $(BIN)/pip system
	$(INSTALL) ".[$(@F)]"
	@touch $@ .venv/product
