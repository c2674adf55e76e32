PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
# What installs the tests' packages. .ci/run names uv, which is quicker but does not read pip's settings.
INSTALL ?= $(BIN)/pip install --quiet --no-compile --no-warn-conflicts
# Other readers of fertdb's files. They are kept apart, so that the tests run without them, as a plain install does.
CLIENTS := $(VENV)/clients/1.4 $(VENV)/clients/1.5 $(VENV)/clients/pyarrow
# Superset needs older libraries than fertdb does, so it has an environment of its own.
SUPERSET ?= .superset

# The tests use little of what they install, so Python compiles that part as it goes, and keeps it.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo setup test lint docs bi

demo: $(BIN)/fertdb
	$(BIN)/fertdb demo
	@echo "To put fertdb on your path: . $(BIN)/activate"

setup: $(VENV)/dev $(CLIENTS)

# DuckDB plans small queries sooner with jemalloc, so the tests' own processes use it where Debian's is installed.
JEMALLOC = $(firstword $(wildcard /usr/lib/*/libjemalloc.so.2))

# A worker more than there are cores: the tests often wait for a server or the disk.
test: setup
	LD_PRELOAD=$(JEMALLOC) $(BIN)/pytest -n 3

lint: $(VENV)/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/mypy
	$(BIN)/sqlfluff lint migrations sql

docs: $(BIN)/fertdb
	$(BIN)/python -m fertdb.measures.reference > docs/measures.md
	$(BIN)/python -m fertdb.measures.signatures > fertdb/measures/named.py

# With KEEP=1, Superset stays up after the check.
bi: $(VENV)/dev $(SUPERSET)/installed
	$(BIN)/python bi/check.py $(SUPERSET) $(if $(KEEP),--keep)

$(SUPERSET)/installed: bi/requirements.txt
	$(PYTHON) -m venv $(SUPERSET)
	$(SUPERSET)/bin/python -m pip install --quiet --requirement $<
	touch $@

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(BIN)/fertdb: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable '.[charts]'
	touch $@

$(VENV)/dev: pyproject.toml | $(BIN)/python
	$(INSTALL) --editable '.[dev]'
	touch $@

$(VENV)/clients/pyarrow: | $(BIN)/python
	$(INSTALL) --target $@ pyarrow

$(VENV)/clients/%: | $(BIN)/python
	$(INSTALL) --target $@ 'duckdb==$*.*'
