PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo serve test suite lint demo-lowest

demo: .venv/product
	$(BIN)/geofire demo --out demo --overwrite

serve: .venv/product
	$(BIN)/geofire serve

test: lint suite

# Threads of the linear algebra would only spin beside the two workers.
suite: .venv/test-tools
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 -q

lint: .venv/test-tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The demo, on the lowest version of each dependency that pyproject.toml allows.
demo-lowest:
	$(PYTHON) -m venv --clear .venv-lowest
	sed -n 's/^    "\(.*\)>=\([0-9.]*\).*/\1==\2/p' pyproject.toml > .venv-lowest/pins.txt
	.venv-lowest/bin/pip install --quiet --constraint .venv-lowest/pins.txt .
	.venv-lowest/bin/geofire plan --help > /dev/null
	.venv-lowest/bin/geofire demo --out demo --overwrite

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/product: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/test-tools: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable ".[dev]"
	touch $@ .venv/product
