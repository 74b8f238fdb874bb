PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed

.PHONY: all generate test lint format precision bench figures clean

all: generate
	@$(BIN)/python examples/published_numbers.py

generate: $(INSTALLED)
	$(BIN)/python codegen.py

test: lint
	$(BIN)/python codegen.py --check
	$(BIN)/pytest -n auto

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

format: $(INSTALLED)
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix --exclude generated .

precision: $(INSTALLED)
	$(BIN)/formwright precision --points 200

bench: $(INSTALLED)
	$(BIN)/python benchmarks/run.py

figures: $(INSTALLED)
	$(BIN)/python figures/draw.py

clean:
	rm -rf .venv dist .mypy_cache .pytest_cache .ruff_cache .hypothesis

$(INSTALLED): pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $@
