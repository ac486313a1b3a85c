PYTHON ?= python3
BIN := .venv/bin
CORPORA ?= corpora

.PHONY: install demo test lowest lint check renew reference docs model quality bench bench-national figures

# pip compiles no bytecode for an editable install. Where Python may not write it, each command would take a second more.
install: .venv/.installed
	$(BIN)/python -m compileall -q sudocad_rdf mappings

.venv/.installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/.test: .venv/.installed
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[test,lint]"
	touch $@

.venv/.bench: .venv/.installed
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[bench]"
	touch $@

.venv/.docs: .venv/.installed
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[docs]"
	touch $@

demo: install
	rm -rf build/demo
	$(BIN)/sudocad load examples/authorities.xml examples/catalogue.xml --store build/demo/store
	$(BIN)/sudocad link examples/incoming.xml --store build/demo/store --out build/demo/out
	$(BIN)/sudocad explain new-1 --store build/demo/store

# Each script installs a tool where it is missing. The tests that need one skip, with a reason, where it cannot.
test: install .venv/.test
	sh scripts/chromium.sh
	sh scripts/yaz.sh
	sh scripts/nginx.sh
	sh scripts/jena.sh
	scripts/java-tools $(BIN)/python
	sh scripts/sssom.sh $(BIN)/python
	$(BIN)/pytest --numprocesses 2

# Tests the oldest versions that pyproject.toml allows, in an environment of their own. TESTS=PATH runs only some.
lowest: build/lowest/.installed
	build/lowest/bin/pytest $(TESTS)

build/lowest/.installed: pyproject.toml
	$(PYTHON) -m venv --clear build/lowest
	$(PYTHON) scripts/lowest.py > build/lowest/constraints.txt
	build/lowest/bin/pip install --quiet --disable-pip-version-check --no-compile \
		--constraint build/lowest/constraints.txt --editable ".[test]"
	touch $@

lint: .venv/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-logo
	$(BIN)/mypy

check: lint test

renew: .venv/.test
	$(BIN)/python -m tests.reference.renew

# Both take CORPORA=FOLDER: labelled corpora, laid out as docs/model.md says.
model: install
	$(BIN)/python benchmarks/model.py $(CORPORA)

quality: .venv/.bench
	$(BIN)/python benchmarks/quality.py $(CORPORA)
	$(BIN)/python benchmarks/figures.py

reference: install
	$(BIN)/python scripts/ontology_reference.py
	$(BIN)/python scripts/reference.py

docs: .venv/.docs
	$(BIN)/mkdocs build --strict

bench: install .venv/.bench
	$(BIN)/python benchmarks/against_splink.py $(BENCH)

# Takes PERSONS="1000000 4000000", and other options in BENCH.
bench-national: .venv/.bench
	$(BIN)/python benchmarks/national.py $(if $(PERSONS),--persons $(PERSONS)) $(BENCH)

# Draws the charts and writes the tables from the measures in docs/figures.
figures: .venv/.bench
	$(BIN)/python benchmarks/figures.py
