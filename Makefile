# Each target sets up .venv first.
PYTHON ?= python3
MIRROR ?=
VIA ?=
STAND_IN ?=
FLAGS ?=

BIN := .venv/bin
WITH_MIRROR := $(if $(MIRROR),--mirror "$(MIRROR)")
WITH_VIA := $(if $(VIA),--via "$(VIA)")
PYTEST := SPATIALEQ_MIRROR="$(MIRROR)" SPATIALEQ_STAND_IN="$(STAND_IN)" $(BIN)/pytest
UNIT := -m "not (dag or stand_in or slurm or install or windows)"
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: demo replicate test lint test-slow test-workflow test-slurm test-install test-windows test-lowest bench docs pages install

demo: .venv/.ready
	$(BIN)/spatialeq run --data demo -- $(FLAGS)

replicate: .venv/.ready
	$(BIN)/spatialeq run --data public $(WITH_MIRROR) $(WITH_VIA) -- $(FLAGS)

test: lint
	$(PYTEST) -n 2 $(UNIT)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint
	$(BIN)/snakemake --lint --config data=public

# The next four together, two tests at a time. Slurm builds only `counties`, and Wine `housing`.
test-slow: .venv/.dev
	bash tests/slurm/install.sh
	$(PYTEST) -n 2 --dist loadgroup --durations 15 -m "dag or stand_in or slurm or install or windows"

test-workflow: .venv/.dev
	$(PYTEST) -m "dag or stand_in"

test-slurm: .venv/.dev
	bash tests/slurm/install.sh
	SPATIALEQ_SLURM_TARGETS="cities capital growth housing counties" $(PYTEST) -m slurm

test-install: .venv/.dev
	$(PYTEST) -m install

test-windows: .venv/.dev
	SPATIALEQ_WINDOWS_PAPERS="cities capital growth housing" $(PYTEST) -m windows

# The unit tests at the lowest versions that pyproject.toml allows.
test-lowest:
	$(PYTHON) -m venv --clear build/lowest
	build/lowest/bin/pip install --quiet --editable ".[dev]" \
		$$(sed -n 's/^ *- \([a-z0-9-]*\)>=\([0-9.]*\).*/\1==\2/p' environment.yml | grep -v ^python==)
	PATH="$(CURDIR)/build/lowest/bin:$$PATH" pytest -n 2 $(UNIT)

# After `make replicate`, on an otherwise idle machine. It needs a C++ compiler.
bench: .venv/.bench
	$(BIN)/python benchmarks/run.py $(WITH_MIRROR)

# The manual as a site, in build/site. A dead link or a missing signature is an error.
docs: .venv/.docs
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build --strict
	$(BIN)/python docs/check_site.py

# The generated pages and the expected results, after `make replicate`.
pages: .venv/.ready
	$(BIN)/python docs/generate.py

install: .venv/.ready

.venv/.ready: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; (3, 11) <= sys.version_info < (3, 14) or sys.exit("spatialeq needs Python 3.11, 3.12 or 3.13: run make PYTHON=python3.13")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable .
	touch $@

.venv/.dev .venv/.bench .venv/.docs: .venv/.%: .venv/.ready
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[$*]"
	touch $@
