PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
export PATH := $(abspath $(BIN)):$(PATH)

.PHONY: demo test test-install lint bench fuzz vsix test-editors lint-editors

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet "pip>=25.1"
	$(BIN)/python -m pip install --quiet --editable ".[all]" --group dev
	touch $@

demo: $(VENV)/.installed
	$(BIN)/ecolsp check examples/oak_woodland.josh
	$(BIN)/ecolsp run examples/oak_woodland.josh --seed 1

test: $(VENV)/.installed
	$(BIN)/pytest -q -n auto -m "not install"

test-install: $(VENV)/.installed
	$(BIN)/pytest -q -m install

lint: $(VENV)/.installed
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.installed
	$(BIN)/python -m compileall -q language interpreter lsp
	$(BIN)/python -m benchmarks

fuzz: $(VENV)/.installed
	$(BIN)/python -m pip install --quiet atheris
	$(BIN)/python -m fuzz

vsix test-editors lint-editors: $(VENV)/.installed
	$(MAKE) -C vscode-extension $@
