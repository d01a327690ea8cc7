# Every target sets up what it needs in its own virtual environment.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
CORE := setup.py pyproject.toml $(shell find engine -name '*.pyx' -o -name '*.px[di]' -o -name '*.h')

.PHONY: demo test lint bench gallery wheel wheel-check asan lowest arm64 cross newest-python clean

demo: $(VENV)/built
	$(BIN)/rotorkit

test: $(VENV)/built $(VENV)/with-test
	$(BIN)/python -m pytest -n auto --maxprocesses 4 --dist worksteal

lint: $(VENV)/built $(VENV)/with-test $(VENV)/with-bench $(VENV)/with-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(abspath $(BIN)):$$PATH" cython-lint $$(find engine -name '*.pyx' -o -name '*.px[di]')
	$(BIN)/mypy
	$(BIN)/python -m mypy.stubtest --mypy-config-file pyproject.toml --allowlist .ci/stubtest-allowlist \
		$$(cd engine && find rotorkit -name '*.pyi' | sed 's/\.pyi$$//; s|/|.|g')

bench: $(VENV)/built $(VENV)/with-bench
	$(BIN)/python -m benchmarks $(ARGS)

gallery: $(VENV)/built
	$(BIN)/python docs/make_gallery.py

wheel:
	PYTHON=$(PYTHON) bash .ci/wheel dist

wheel-check: wheel
	PYTHON=$(PYTHON) bash .ci/wheel-check dist/*.whl

# The head of each script says what it does, and what ARGS may be.
asan lowest arm64 cross newest-python:
	PYTHON=$(PYTHON) bash .ci/$@ $(ARGS)

clean:
	rm -rf $(VENV) build dist *.egg-info
	find engine -name '*.so' -delete

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --upgrade pip

$(VENV)/built: $(CORE) | $(BIN)/python
	@echo "Compiling rotorkit; this takes a minute or two."
	@PYTHONWARNINGS="ignore:Editable installation" $(BIN)/python -m pip install --quiet --editable .
	@touch $@

# One extra's packages, without building the project again.
$(VENV)/with-%: pyproject.toml | $(BIN)/python
	$(BIN)/python .ci/requirements.py $* > $@.txt
	$(BIN)/python -m pip install --quiet --requirement $@.txt
	@touch $@
