# Each target first installs what it needs into .venv, at the versions in requirements.txt.
PYTHON ?= python3
BIN := .venv/bin
PACKAGES := core lookup sql flows

.PHONY: demo test lint bench requirements

demo: .venv/installed
	@$(BIN)/shelfrank demo

test: .venv/installed-test
	$(BIN)/pytest --numprocesses 2 --dist loadfile

# The tools find `shelfrank.core` only in a folder named shelfrank, so link the source into one.
lint: .venv/installed-lint .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@mkdir -p build/lint/shelfrank
	@for package in $(PACKAGES); do ln -sfn ../../../$$package build/lint/shelfrank/$$package; done
	cd build/lint && ../../$(BIN)/mypy --config-file ../../pyproject.toml
	cd build/lint && ../../$(BIN)/lint-imports --no-cache ../../pyproject.toml

bench: .venv/installed-bench
	$(BIN)/python benchmarks/scale.py
	$(BIN)/python benchmarks/peers.py

# Needs uv. Pins every extra, for every platform and Python from 3.11.
requirements:
	uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 --quiet \
		--no-header --no-annotate --output-file requirements.txt

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("shelfrank needs Python 3.11 or later. Name one: make PYTHON=python3.13")'
	$(PYTHON) -m venv .venv

INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint requirements.txt

.venv/installed: pyproject.toml requirements.txt | $(BIN)/python
	$(INSTALL) --editable .
	@touch $@

.venv/installed-%: pyproject.toml requirements.txt | $(BIN)/python
	$(INSTALL) --editable '.[$*]'
	@touch $@ .venv/installed
