PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
# Notebooks must run in this environment's kernel, whatever else is installed.
export PATH := $(CURDIR)/$(BIN):$(PATH)
export JUPYTER_PREFER_ENV_PATH := 1

.PHONY: book test lab bench clean

book: _build/html/index.html
	@echo "Open _build/html/index.html"

# Sphinx does not know that pages depend on the library, so each build starts from nothing.
_build/html/index.html: $(READY) _config.yml _toc.yml \
		$(shell find book phodcos_core benchmarks -type f -not -path '*/__pycache__/*' -not -path '*/.*')
	rm -rf _build
	$(BIN)/jupyter-book build . --warningiserror --keep-going || { rm -f $@; exit 1; }

test: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(MAKE) book # for the browser tests
	$(BIN)/pytest

lab: $(READY)
	$(BIN)/jupyter lab book/quick-start.ipynb

bench: $(READY)
	$(BIN)/python benchmarks/run.py

clean:
	rm -rf _build build dist

$(READY): requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt
	touch $@
