PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint benchmark

demo: .venv/.base
	$(BIN)/radar-daq demo

test: .venv/.test
	$(BIN)/python -m pytest -n auto --maxprocesses 4 --dist worksteal

lint: .venv/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/.benchmark
	$(BIN)/python -m benchmarks

extras.test := [test,lint]
extras.benchmark := [benchmark]

# The pins were resolved on Python 3.11; each stamp stands for one set of extras.
.venv/.base .venv/.test .venv/.benchmark: .venv/.%: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".$(extras.$*)"
	touch $@

$(BIN)/pip:
	$(PYTHON) -m venv .venv
