PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint types bench

demo: .venv/app
	$(BIN)/pilelog demo

# The tests start hundreds of processes, which must not each compile the source.
test: .venv/dev
	PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -n 3

lint: .venv/dev types
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

# mypy names a package after its folder, and the checkout may have any name.
types: .venv/dev
	@dir=$$(mktemp -d) && trap 'rm -r "$$dir"' EXIT && ln -s "$(CURDIR)" "$$dir/pilelog" && cd "$$dir" && \
	for platform in linux win32; do \
		"$(CURDIR)/$(BIN)/mypy" --config-file pilelog/pyproject.toml --platform $$platform \
			--cache-dir "$(CURDIR)/.mypy_cache/$$platform" -p pilelog || exit 1; \
	done

bench: .venv/dev
	$(BIN)/python benchmarks/run.py $(ONLY)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/app: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -c constraints.txt -e .
	@touch $@

.venv/dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -c constraints.txt -e ".[dev]"
	@touch $@ .venv/app
