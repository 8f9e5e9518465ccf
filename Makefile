VENV ?= .venv
PYTHON = $(VENV)/bin/python
export VENV

.PHONY: setup test lint demo package

setup:
	@sh scripts/setup.sh

test: setup lint
	$(VENV)/bin/pytest -q -n 2 --dist loadfile

lint: setup
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	sh scripts/typecheck.sh

demo: setup
	$(PYTHON) scripts/demo.py build/demo

package:
	python3 scripts/package.py dist
