# Each target sets up .venv first.
PYTHON ?= python3
MIRROR ?=
FLAGS ?=

BIN := .venv/bin
READY := .venv/.ready
WITH_MIRROR := $(if $(MIRROR),--mirror "$(MIRROR)")
PYTEST := SPATIALEQ_MIRROR="$(MIRROR)" $(BIN)/pytest
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: demo replicate test lint test-slurm test-install bench docs install

demo: $(READY)
	$(BIN)/spatialeq run --data demo -- $(FLAGS)

replicate: $(READY)
	$(BIN)/spatialeq run --data public $(WITH_MIRROR) -- $(FLAGS)

test: lint
	$(PYTEST) -n 2 --dist loadgroup -m "not dag and not slurm and not install"
	$(PYTEST) -m dag

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint
	$(BIN)/snakemake --lint --config data=public

test-slurm: $(READY)
	bash tests/slurm/install.sh
	$(PYTEST) -m slurm

test-install: $(READY)
	$(PYTEST) -m install

# After `make replicate`, on an otherwise idle machine.
bench: $(READY)
	$(BIN)/python benchmarks/run.py $(WITH_MIRROR)

# The generated pages of docs/, after `make replicate`.
docs: $(READY)
	$(BIN)/python docs/generate.py

install: $(READY)

$(READY): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("spatialeq needs Python 3.11 or later: run make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[dev]"
	touch $@
