PYTHON ?= python3
BIN := .venv/bin
INSTALL ?= $(BIN)/pip install

.PHONY: demo serve test suite lint javascript demo-lowest

demo: .venv/product
	$(BIN)/geofire demo --out demo --overwrite

serve: .venv/product
	$(BIN)/geofire serve

test: suite lint javascript

# Threads of the linear algebra would only spin beside the two workers.
suite: .venv/test-tools
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist worksteal -q --durations 15

lint: .venv/test-tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

ifneq ($(CI)$(shell command -v npm),)
javascript: node_modules/.package-lock.json
	npm run --silent lint
	npm test --silent
else
javascript:
	@echo "SKIPPED: the JavaScript checks, as npm is not on PATH."
endif

# The demo, on the lowest version of each dependency that pyproject.toml allows.
demo-lowest:
	$(PYTHON) -m venv --clear .venv-lowest
	sed -n 's/^    "\(.*\)>=\([0-9.]*\).*/\1==\2/p' pyproject.toml > .venv-lowest/pins.txt
	.venv-lowest/bin/pip install --quiet --constraint .venv-lowest/pins.txt .
	.venv-lowest/bin/geofire plan --help > /dev/null
	.venv-lowest/bin/geofire demo --out demo --overwrite

node_modules/.package-lock.json: package-lock.json
	npm ci --no-audit --no-fund

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/product: pyproject.toml | $(BIN)/pip
	$(INSTALL) --quiet --editable .
	touch $@

.venv/test-tools: pyproject.toml | $(BIN)/pip
	$(INSTALL) --quiet --editable ".[dev]"
	touch $@ .venv/product
