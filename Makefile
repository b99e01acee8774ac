# Every target sets up what it needs, on Debian or Ubuntu with Python 3.11 or later.
PYTHON ?= python3
HOST ?= 127.0.0.1
PORT ?= 8000

# -k leaves out the slow tests that store nothing, and so could only repeat `make test`.
SERVER_TESTS := tests/register tests/jobs tests/api tests/operations tests/releases \
	-k 'not (v1/calculat or v1/report or test_the_doc or every_example or check_deploy or test_start.py)'
# The tests start many processes, which should not each compile the source again.
unexport PYTHONDONTWRITEBYTECODE
PY := .venv/bin/python
INSTALL := $(PY) -m pip install --quiet --disable-pip-version-check
# $(call each,FOLDER,PREFIX) runs the folder's scripts, all of them or those named in ONLY, and fails if any did.
each = failed=0; for name in $(or $(ONLY),$(patsubst tests/$(1)/$(2)_%.py,%,$(sort $(wildcard tests/$(1)/$(2)_*.py)))); \
	do printf '\n== %s\n' $$name; $(PY) -m tests.$(1).$(2)_$$name || failed=1; done; exit $$failed

.PHONY: run test test-servers test-install lint lint-js format-js bench crosscheck faults fuzz dev servers
.PHONY: test-long test-servers-short test-lowest check-pdf

run: .venv/.run
	@tools/system-packages.sh run
	@exec $(PY) manage.py serve --host $(HOST) --port $(PORT)

test: dev
	$(PY) -m pytest -q --numprocesses auto --maxprocesses 4 --dist loadfile -m 'not long' $(ARGS)

test-long: dev
	$(PY) -m pytest -q --numprocesses auto --maxprocesses 4 --dist loadfile -m long $(ARGS)

# The tests that depend on the database or the queue, on a PostgreSQL and a Redis of their own.
test-servers: servers
	$(PY) -m tests.servers $(PY) -m pytest -q --numprocesses 2 --dist loadfile $(or $(ARGS),$(SERVER_TESTS))

# Those of them that turn on locks, raw SQL, migrations or the queue.
test-servers-short:
	$(MAKE) test-servers ARGS="-m 'not long' tests/jobs/test_worker.py tests/releases $(addprefix tests/register/, \
		test_concurrency.py test_backups.py test_desk.py progress/test_totals.py importing/test_merging_lists.py)"

# The files on a real S3 server. SeaweedFS comes from conda-forge, unless WEED names its program.
WEED ?= .venv/seaweedfs/bin/weed
.PHONY: test-s3
test-s3: dev $(WEED)
	WEED=$(abspath $(WEED)) $(PY) -m pytest -q tests/operations/test_object_store.py $(ARGS)

.venv/seaweedfs/bin/weed: | $(PY)
	@command -v micromamba >/dev/null || { echo 'Install micromamba, or name SeaweedFS: make test-s3 WEED=/path/to/weed'; exit 1; }
	micromamba create --yes --quiet --prefix $(abspath .venv/seaweedfs) --channel conda-forge 'seaweedfs>=4.18'

test-install: dev
	$(PY) -m tests.installs

# The lowest version of each dependency that pyproject.toml allows, in an environment of its own.
LOWEST ?= var/lowest
test-lowest: dev
	$(PY) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python -m pip install --quiet --disable-pip-version-check uv
	$(LOWEST)/bin/uv pip compile --quiet --python $(LOWEST) --resolution lowest-direct --only-binary :all: \
		pyproject.toml -o $(LOWEST)/pins.txt
	$(LOWEST)/bin/uv pip install --quiet --python $(LOWEST) -c $(LOWEST)/pins.txt -r pyproject.toml --extra dev
	$(LOWEST)/bin/python -m pytest -q $(ARGS)

VERAPDF ?= .venv/verapdf
check-pdf: dev $(VERAPDF)/bin/verapdf
	JAVA_HOME=$(abspath $(VERAPDF))/lib/jvm $(PY) -m tests.reports.check_pdf $(VERAPDF)/bin/verapdf $(KEEP)

$(VERAPDF)/bin/verapdf: | $(PY)
	@command -v micromamba >/dev/null || { echo 'veraPDF is installed with micromamba, which is missing'; exit 1; }
	micromamba create --yes --quiet --prefix $(abspath $(VERAPDF)) --override-channels --channel conda-forge verapdf

lint: dev lint-js
	$(PY) -m ruff check .
	$(PY) -m ruff format --check .
	$(PY) -m mypy
	.venv/bin/lint-imports
	$(PY) -m django makemigrations --check --dry-run --settings tests.settings
	$(PY) tools/messages.py check

lint-js: node_modules/.installed
	node_modules/.bin/biome check --error-on-warnings
	node_modules/.bin/tsc
	node_modules/.bin/tsc --project tools/tsconfig.worker.json

format-js: node_modules/.installed
	node_modules/.bin/biome check --write --linter-enabled=false

bench: dev .venv/.bench
	@$(call each,benchmarks,bench)

crosscheck: dev .venv/.bench
	@$(call each,crosscheck,check)

faults: servers
	@$(call each,faults,fault)

fuzz: dev .venv/.fuzz
	@$(call each,fuzz,fuzz)

dev: .venv/.dev
	@tools/system-packages.sh run test

servers: dev
	@tools/system-packages.sh servers

$(PY):
	@command -v $(PYTHON) >/dev/null || { echo 'Portata needs Python 3.11 or later: sudo apt-get install python3'; exit 1; }
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Portata needs Python 3.11 or later: make PYTHON=python3.11")'
	@$(PYTHON) -c 'import ensurepip' 2>/dev/null || PYTHON=$(PYTHON) tools/system-packages.sh venv
	$(PYTHON) -m venv .venv || { rm -rf .venv; exit 1; }

.venv/.run: requirements.txt | $(PY)
	$(INSTALL) -r $<
	@touch $@

.venv/.dev: requirements-dev.txt | $(PY)
	$(INSTALL) -r $<
	@touch $@

node_modules/.installed: package.json package-lock.json
	@tools/system-packages.sh lint
	npm ci --no-audit --no-fund --include=dev
	@touch $@

.venv/.bench: .venv/.dev
	$(INSTALL) -c requirements-dev.txt numba 'pandapipes>=0.16'
	@touch $@

.venv/.fuzz: .venv/.dev
	$(INSTALL) atheris
	@touch $@
