# Each target first installs what it needs into .venv, at the versions in requirements.txt.
# uv does that, fetched into .venv if you have none. Where it fails, or with UV=false, pip does.
PYTHON ?= python3
BIN := .venv/bin
UV ?= $(or $(shell command -v uv),$(BIN)/uv)
PACKAGES := core lookup sql flows
# A file's tests share servers and stay on one worker. tests/conftest.py puts the slow files first.
TEST_OPTIONS := --numprocesses 2 --dist loadfile --no-loadscope-reorder
TESTS ?=
# uv compiles nothing, so let Python keep what it compiles on first use.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-oldest lint bench requirements

demo: .venv/installed
	@$(BIN)/shelfrank demo

test: .venv/installed-test .venv/oldest-duckdb
	$(BIN)/pytest $(TEST_OPTIONS) $(TESTS)

# The tests again, with every dependency at its lower bound in pyproject.toml. Needs uv.
test-oldest: .venv/oldest-duckdb
	$(uv) venv --quiet --clear --python $(BIN)/python .venv-oldest
	$(uv) pip compile pyproject.toml --quiet --python .venv-oldest --resolution lowest-direct \
		--extra postgres --extra mysql --extra dask --output-file .venv-oldest/pins.txt
	$(uv) pip install --quiet --python .venv-oldest --constraint .venv-oldest/pins.txt --editable '.[test]'
	@ln -s ../.venv/oldest-duckdb .venv-oldest/oldest-duckdb
	.venv-oldest/bin/pytest $(TEST_OPTIONS) $(TESTS)

# The tools find `shelfrank.core` only in a folder named shelfrank, so link the source into one.
lint: .venv/installed-lint .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@mkdir -p build/lint/shelfrank
	@for package in $(PACKAGES); do ln -sfn ../../../$$package build/lint/shelfrank/$$package; done
	cd build/lint && ../../$(BIN)/mypy --config-file ../../pyproject.toml
	cd build/lint && ../../$(BIN)/lint-imports --no-cache ../../pyproject.toml

# BESIDE names a Python that has another version installed, to be timed in the same run.
bench: .venv/installed-bench
	$(if $(BESIDE),$(BIN)/python benchmarks/scale.py --beside $(BESIDE))
	$(BIN)/python benchmarks/scale.py
	$(BIN)/python benchmarks/chain.py
	$(BIN)/python benchmarks/peers.py

# Pins what the targets above install, for every platform and Python from 3.11. Needs uv.
requirements: | $(BIN)/python
	$(uv) pip compile pyproject.toml --extra test --extra lint --extra bench --universal \
		--python-version 3.11 --quiet --no-header --no-annotate --output-file requirements.txt

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("shelfrank needs Python 3.11 or later. Name one: make PYTHON=python3.13")'
	@echo "Making a Python environment in .venv"
	@$(PYTHON) -m venv .venv

pip := $(BIN)/python -m pip --disable-pip-version-check
# uv does not read pip's settings, so it is told of a mirror that pip is set to use.
uv = @command -v $(UV) >/dev/null || { echo "Fetching uv, a fast installer"; $(pip) install --quiet uv; }; \
	mirror=$${UV_DEFAULT_INDEX:-$${PIP_INDEX_URL:-$$($(pip) config get global.index-url 2>/dev/null)}}; \
	env $${mirror:+UV_DEFAULT_INDEX="$$mirror"} $(UV)
install = $(uv) pip install --quiet --python $(BIN)/python $(1) \
	|| { echo "Installing with pip instead, which takes a few minutes"; $(pip) install --quiet $(1); }

.venv/installed: pyproject.toml requirements.txt | $(BIN)/python
	@echo "Installing shelfrank and about 120 packages that it needs"
	$(call install,--constraint requirements.txt --editable .)
	@touch $@

.venv/installed-%: pyproject.toml requirements.txt | $(BIN)/python
	@echo "Installing shelfrank with its $* extra"
	$(call install,--constraint requirements.txt --editable '.[$*]')
	@touch $@ .venv/installed

# The oldest client that a store promises to serve. A new Python may have no build of it.
.venv/oldest-duckdb: | $(BIN)/python
	-$(call install,--no-deps --only-binary :all: --target $@ duckdb==1.1.0)
