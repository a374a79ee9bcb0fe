PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test test-lowest test-lowest-quick lint docs wheel

demo: $(VENV)/.installed
	$(BIN)/fuzzydata demo

test: $(VENV)/.installed-dev
	$(BIN)/pytest -q -n auto --maxprocesses 4

test-lowest:
	PYTHON="$(PYTHON)" bash .ci/lowest

test-lowest-quick:
	PYTHON="$(PYTHON)" bash .ci/lowest --quick

lint: $(VENV)/.installed-dev
	PATH="$(abspath $(BIN)):$$PATH" bash .ci/lint

# Not --quiet, which hides the warnings from --strict too.
docs: $(VENV)/.installed-dev
	$(BIN)/mkdocs build --strict

wheel: $(VENV)/.installed-dev
	PATH="$(abspath $(BIN)):$$PATH" bash .ci/wheel

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[test,lint,docs]"
	touch $@ $(VENV)/.installed
