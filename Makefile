PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
export PATH := $(abspath $(BIN)):$(PATH)

.PHONY: constraints demo test test-install lint bench fuzz vsix test-editors lint-editors

# Without the pins, pip can backtrack for many minutes between moto's boto3 and s3fs's aiobotocore.
$(VENV)/.installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet "pip>=25.1"
	$(BIN)/python -m pip install --quiet --editable ".[all]" --group dev --constraint constraints.txt
	touch $@

constraints:
	uv pip compile --quiet --upgrade --universal --python-version 3.11 --no-annotate \
		--extra all --group dev --custom-compile-command "make constraints" \
		--output-file constraints.txt pyproject.toml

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
