# Each target sets up what it needs: an environment in .venv, and Gmsh's system libraries.
PYTHON ?= python3
BIN := .venv/bin
PACKAGES := core analytic meshes fem fits assessment scripts
GMSH_LIBRARIES := libglu1-mesa libgl1 libxcursor1 libxft2 libxinerama1 libgomp1

# A strict editable install lets mypy follow the imports, but it links each file one by one.
# The stamp's name follows the list of files, so adding or removing one installs again.
FILES := $(shell find $(PACKAGES) -type f -not -name '*.pyc' | sort | cksum | tr -d ' ')
INSTALL := $(BIN)/pip install --quiet --config-settings editable_mode=strict --editable

.PHONY: demo test test-slow test-browser test-lowest lint benchmark gmsh chromium

demo: .venv/run-$(FILES) gmsh
	$(BIN)/geofactor regenerate semi-ellipse --out results

test: .venv/dev-$(FILES) gmsh
	$(BIN)/pytest -q --numprocesses 2 --dist worksteal

# The manual's examples, the papers and the long random checks.
test-slow: .venv/dev-$(FILES) gmsh
	$(BIN)/pytest -q --numprocesses 2 --dist worksteal -m slow

# The handbook, in Chromium. CHROMIUM may name one that is not on the PATH.
test-browser: .venv/browser-$(FILES) gmsh chromium
	$(BIN)/pytest -q --numprocesses 2 --dist worksteal -m browser tests/scripts/handbook

# The oldest release that pyproject.toml allows of each library. TESTS picks a part of the suite.
test-lowest: .venv/run-$(FILES) gmsh
	$(BIN)/pip install --quiet uv
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python .venv/lowest
	$(BIN)/uv pip install --quiet --python .venv/lowest --resolution lowest-direct '.[dxf,dask]'
	$(BIN)/uv pip install --quiet --python .venv/lowest hypothesis pytest pytest-xdist
	.venv/lowest/bin/pytest -q --numprocesses 2 --dist worksteal $(TESTS)

lint: .venv/dev-$(FILES)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --package geofactor
	$(BIN)/lint-imports

benchmark: .venv/benchmark-$(FILES) gmsh
	$(BIN)/python benchmarks/speed.py

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/run-$(FILES): pyproject.toml | $(BIN)/pip
	$(INSTALL) .
	@rm -f .venv/run-*; touch $@

.venv/%-$(FILES): pyproject.toml | $(BIN)/pip
	$(INSTALL) '.[$*]'
	@rm -f .venv/$*-*; touch $@

gmsh:
	@$(BIN)/python -c 'import gmsh' 2>/dev/null || { \
	  echo "Gmsh needs system libraries; installing: $(GMSH_LIBRARIES)"; \
	  command -v apt-get >/dev/null || { echo "No apt-get: install their equivalents."; exit 1; }; \
	  root=$$([ "$$(id -u)" = 0 ] || echo sudo); \
	  $$root apt-get update -qq && \
	  $$root apt-get install -y -qq --no-install-recommends $(GMSH_LIBRARIES) && \
	  $(BIN)/python -c 'import gmsh'; }

chromium:
	@command -v "$${CHROMIUM:-chromium}" >/dev/null || { \
	  echo "The handbook's tests need a browser; installing: chromium"; \
	  command -v apt-get >/dev/null || { echo "No apt-get: install it, and set CHROMIUM."; exit 1; }; \
	  root=$$([ "$$(id -u)" = 0 ] || echo sudo); \
	  $$root apt-get update -qq && \
	  $$root apt-get install -y -qq --no-install-recommends chromium >/dev/null; }
