PYTHON ?= python3
BIN := .venv/bin
# Between them, these reach every library.
QUICK_TESTS := tests/core/reading tests/core/models tests/core/independence tests/core/test_sample.py \
	tests/core/failure_rate/test_exact.py tests/ui/topics/report tests/ui/topics/fit \
	tests/ui/topics/failure_rate tests/test_docs.py

.PHONY: run test test-thorough test-oldest lint clean

run: .venv/installed
	$(BIN)/hazardlab

test: .venv/installed-dev
	$(BIN)/pytest -n 2 --dist loadfile -m "not thorough"

test-thorough: .venv/installed-dev
	$(BIN)/pytest -n 2 --dist loadfile -m thorough

test-oldest: .venv-oldest/installed
	.venv-oldest/bin/pytest -n 2 --dist loadfile $(QUICK_TESTS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

clean:
	rm -rf .venv .venv-oldest build dist *.egg-info

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: requirements.txt pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	$(BIN)/python -m compileall -q core ui
	touch $@

.venv/installed-dev: requirements.txt pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	$(BIN)/python -m compileall -q core ui
	touch $@ .venv/installed

.venv-oldest/installed: requirements.txt pyproject.toml
	$(PYTHON) -m venv --clear .venv-oldest
	sed 's/>=/==/' requirements.txt > .venv-oldest/oldest.txt
	.venv-oldest/bin/python -m pip install --quiet -c .venv-oldest/oldest.txt --editable . pytest pytest-xdist
	touch $@
