# Every target sets up .venv first, so Python 3.11 or newer and make are all that it takes.
# ARGS goes to the command: make book ARGS="--only 'hipp2012/*' --scale quick"

PYTHON ?= python3
CONDA ?= micromamba
BIN := .venv/bin
INSTALL := $(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python --constraints constraints.txt
PYTEST := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n logical --maxprocesses 4 --dist loadfile

.PHONY: book test test-site lint bench audit lab figure constraints
.PHONY: check-wheels check-lowest check-conda check-workflows

book: .venv/.base
	$(BIN)/meegfc book $(ARGS)

test: .venv/.dev
	$(PYTEST) $(ARGS)

# Opens the site that `make book` built, or the one that MEEGFC_SITE names, in Chromium.
test-site: .venv/.dev
	$(PYTEST) tests/book $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# ARGS names some of them: make bench ARGS="envelope states"
bench: .venv/.dev
	$(BIN)/python -m benchmarks $(ARGS)

# Every test's error rate and power. After changing a method, take a new seed: ARGS="--seed 5"
audit: .venv/.dev
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/python -m benchmarks.audit $(ARGS)

lab: .venv/.lab
	PATH="$(CURDIR)/$(BIN):$$PATH" jupyter lab notebooks $(ARGS)

# The README's picture, which is the figure of the chapter's cell tagged readme.
figure: .venv/.base
	$(BIN)/meegfc run hipp2012/real_eeg --out build/figure
	$(BIN)/python -c 'import base64, nbformat, pathlib; \
		cells = nbformat.read("build/figure/real_eeg.ipynb", 4).cells; \
		cell = next(c for c in cells if "readme" in c.metadata.get("tags", [])); \
		pathlib.Path("book/_static/readme.png").write_bytes(base64.b64decode(cell.outputs[0].data["image/png"]))'

# Keeps the pins that still fit pyproject.toml. ARGS=--upgrade renews them all.
constraints: $(BIN)/uv
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --quiet --output-file constraints.txt $(ARGS)

# Whether the pinned versions install without a compiler, for each platform and Python in the README.
check-wheels: $(BIN)/uv
	@for platform in x86_64-pc-windows-msvc aarch64-apple-darwin x86_64-apple-darwin \
			x86_64-manylinux_2_28 aarch64-manylinux_2_28; do \
		for python in 3.11 3.12 3.13 3.14; do \
			[ "$$platform $$python" = "x86_64-apple-darwin 3.14" ] && continue; \
			$(BIN)/uv pip compile pyproject.toml --extra lab --constraints constraints.txt --quiet \
				--only-binary :all: --python-platform $$platform --python-version $$python \
				>/dev/null || exit 1; \
			echo "$$platform, Python $$python: resolves"; \
		done; \
	done

# The tests, with the oldest version that pyproject.toml allows of each dependency.
check-lowest: $(BIN)/uv
	$(BIN)/uv venv --quiet --clear --seed --python $(BIN)/python build/lowest
	$(BIN)/uv pip compile pyproject.toml --resolution lowest-direct --only-binary :all: --quiet \
		>build/lowest/pins.txt
	$(BIN)/uv pip install --quiet --python build/lowest --constraints build/lowest/pins.txt \
		--editable ".[dev]"
	$(subst $(BIN),build/lowest/bin,$(PYTEST)) $(ARGS)

# Makes the environment of environment.yml, and runs a chapter in it. CONDA may be conda or mamba too.
check-conda:
	rm -rf build/conda
	$(CONDA) env create --quiet --yes --file environment.yml --prefix "$(CURDIR)/build/conda"
	build/conda/bin/python -m pip check
	build/conda/bin/meegfc run hipp2012/orthogonalization --out build/conda/out

check-workflows:
	[ -x build/actionlint/bin/actionlint ] || $(CONDA) create --quiet --yes --channel conda-forge \
		--prefix "$(CURDIR)/build/actionlint" actionlint shellcheck
	PATH="$(CURDIR)/build/actionlint/bin:$$PATH" actionlint

$(BIN)/uv:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("meegfc needs Python 3.11 or newer, but this is " + sys.version.split()[0] + ". Name another: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv

.venv/.base: pyproject.toml constraints.txt | $(BIN)/uv
	$(INSTALL) --editable .
	touch $@

.venv/.dev .venv/.lab: .venv/.%: pyproject.toml constraints.txt | $(BIN)/uv
	$(INSTALL) --editable ".[$*]"
	touch $@ .venv/.base
