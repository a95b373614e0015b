PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.installed
STUBS := build/stubs/.installed
CONFIG ?= hardware/pico/handheld.toml hardware/pico/monitor.toml
export WIFI
# The tests start hundreds of Pythons, which should neither compile anew nor fight over the cores.
PYTEST := PYTHONDONTWRITEBYTECODE= OPENBLAS_NUM_THREADS=1 $(BIN)/pytest \
	--numprocesses auto --maxprocesses 4 --dist worksteal

.DEFAULT_GOAL := help
.PHONY: help setup demo test scenarios lint check format firmware stack bench soak validate clean

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z]+:.*## / {printf "  make %-8s %s\n", $$1, $$2}' $(MAKEFILE_LIST)

setup: $(READY) ## Install Corecast and its development tools into .venv

$(READY): pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Corecast needs Python 3.11 or newer: make PYTHON=python3.11")'
	@echo "Installing into $(VENV); the first time takes a minute or two."
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable ".[host,dev]"
	@touch $@

demo: $(READY) ## Run a taught line of fillets, the other instruments, a broker and the web page
	$(BIN)/corecast demo $(ARGS)

test: $(READY) ## Run the tests
	$(PYTEST) -m "not scenario" $(ARGS)

scenarios: $(READY) ## Run the long tests of the whole product: demos, calibration loops, a short soak
	$(PYTEST) -m scenario $(ARGS)

lint: $(READY) $(STUBS) ## Check style, types and the import contract
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --config-file edge/pico/mypy.ini
	$(BIN)/lint-imports

# They replace the standard library's types, so they are kept out of the environment.
$(STUBS): | $(READY)
	$(BIN)/python -m pip install --quiet --upgrade --target $(@D) \
		micropython-rp2-rpi-pico-w-stubs==1.29.0.post1 micropython-stdlib-stubs==1.29.0.post2
	@touch $@

check: lint test scenarios ## Lint, then run every test

format: $(READY) ## Reformat the code
	$(BIN)/ruff check --fix-only --quiet .
	$(BIN)/ruff format .

firmware: $(READY) ## Build bundles for a Pico W into build/firmware: CONFIG=file.toml WIFI=name
	@for config in $(CONFIG); do $(BIN)/python -m host.firmware "$$config" --wifi="$$WIFI" || exit; done

build/thumb/micropython: tests/emulator/build
	tests/emulator/build $(@D)

stack: $(READY) build/thumb/micropython ## Measure the Pico's stack on an emulated ARM; needs Debian
	CORECAST_ARM_MICROPYTHON=$(CURDIR)/build/thumb/micropython $(BIN)/pytest -s tests/edge/pico/test_stack.py

$(READY)-bench: $(READY)
	$(BIN)/python -m pip install --quiet --editable ".[bench]"
	@touch $@

bench: $(READY)-bench ## Measure speed beside SciPy, mpmath and FiPy; needs Mosquitto
	$(BIN)/python -m tests.benchmarks $(ARGS)

soak: $(READY) ## Put each instrument through mishaps, then kill devices, broker and host; needs Mosquitto
	$(BIN)/python -m tests.safety $(TRIALS)
	$(BIN)/python -m tests.soak $(ARGS)

validate: $(READY) ## Test accuracy and verdicts on the simulated bench; writes docs/validation.md
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m tests.validation $(ARGS)

clean: ## Remove the environment, caches and build output
	rm -rf $(VENV) build dist .hypothesis .import_linter_cache .mypy_cache .pytest_cache .ruff_cache
