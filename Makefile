# Every target sets up the virtual environment that it needs.

PYTHON ?= python3
VENV ?= .venv
BASE ?= HEAD~1
RELEASES := 79f13b4 32655bf b2fe868
CHECKED_BENCHMARKS := ^kernels.*(portable|20)|import|Gaussian|TrueForm|RationalForm.*50|Models.*jukes|twelfth
BIN := $(abspath $(VENV))/bin
PYTEST := $(BIN)/pytest --quiet --numprocesses auto --maxprocesses 4 --dist worksteal
KERNELS := jordan_fast/_kernels
SOURCES := setup.py pyproject.toml $(wildcard src/*/*)
export PATH := $(BIN):$(PATH)

.PHONY: example test lint docs pictures install-check bench bench-compare bench-history bench-check \
	race research several small-fields sweep targets figures fuzz soak mutants chaos systems sympy-suite sanitize \
	wheels compatibility clean

$(VENV)/.built: $(SOURCES)
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable .
	touch $@

# The requirements of one extra, without building the kernels again.
$(VENV)/.with-%: pyproject.toml | $(VENV)/.built
	$(BIN)/python -c "import tomllib; project = tomllib.load(open('$<', 'rb'))['project']; \
		print(*project['optional-dependencies']['$*'], sep='\n')" > $@.txt
	$(BIN)/pip install --quiet --no-compile --requirement $@.txt
	touch $@

with = $(VENV)/.built $(addprefix $(VENV)/.with-,$(1))

example: $(call with,)
	$(BIN)/jordan-fast --example

test: $(call with,test)
	$(PYTEST)

lint: $(call with,test lint)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check --quiet .
	$(BIN)/cython-lint src/*/*.pyx src/*/*.pxd
	$(BIN)/mypy

docs: $(call with,docs)
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env docs build/site

pictures: $(call with,test)
	$(BIN)/python docs/pictures.py
	$(BIN)/jupyter execute --inplace --NotebookClient.record_timing=False docs/notebooks/*.ipynb

install-check: $(call with,)
	$(BIN)/python tests/installing.py

# asv asks about the machine unless it has been told.
ASV_READY := $(VENV)/.machine
$(ASV_READY): $(call with,bench)
	$(BIN)/asv machine --yes > /dev/null
	touch $@

bench: $(ASV_READY)
	$(BIN)/asv run --python=same --set-commit-hash $$(git rev-parse HEAD) --show-stderr $(ASV)

bench-compare: $(ASV_READY)
	$(BIN)/asv continuous --interleave-rounds --show-stderr $(ASV) $(BASE) HEAD

bench-history: $(ASV_READY)
	mkdir -p .asv && git rev-parse HEAD $(RELEASES) | uniq > .asv/commits
	$(BIN)/asv run --skip-existing-successful --show-stderr $(ASV) HASHFILE:.asv/commits
	$(BIN)/asv publish

# One short measurement of a few benchmarks, which must be stored and then drawn.
bench-check:
	rm -rf .asv/html
	$(MAKE) bench ASV="-a repeat=1 -a rounds=1 -a warmup_time=0 --bench '$(CHECKED_BENCHMARKS)'"
	$(BIN)/asv publish
	$(BIN)/python benchmarks/published.py forms.TrueForm.time_form

race: $(call with,)
	$(BIN)/python benchmarks/yardstick/race.py

research: $(call with,test)
	$(BIN)/python benchmarks/blas.py
	for race in one structure less; do $(BIN)/python benchmarks/yardstick/research.py $$race; done
	$(BIN)/python benchmarks/yardstick/lopsided.py
	for race in numbers parameters; do $(BIN)/python benchmarks/yardstick/obvious.py $$race; done

several: $(call with,)
	$(BIN)/python benchmarks/several.py

# It needs M4RI, as from Debian's libm4ri-dev.
small-fields: $(call with,)
	$(BIN)/python benchmarks/yardstick/small_fields.py

sweep: $(call with,)
	$(BIN)/python benchmarks/sweep.py

targets: $(call with,test)
	$(BIN)/python benchmarks/targets.py

# It rewrites the figures in docs/performance.md and the README, and needs an idle machine.
figures: $(call with,test)
	$(BIN)/python benchmarks/figures $(ONLY)

wheels: $(call with,wheels)
	$(BIN)/python tests/platforms/wheels.py $(ONLY)

compatibility: $(call with,wheels)
	$(BIN)/python tests/platforms/compatibility.py $(ONLY) -- $(TESTS)

fuzz soak mutants chaos systems: $(call with,test)
	$(BIN)/python tests/$@.py

sympy-suite: $(call with,test)
	$(BIN)/python tests/sympy_suite.py $(SLOW:1=--slow)

# A copy of the tree is built, so that the checked kernels never replace the fast ones.
sanitize: $(call with,test)
	rm -rf build/sanitize && mkdir -p build/sanitize
	cp -R README.md LICENSE CITATION.cff setup.py pyproject.toml docs tests benchmarks jordan_fast src build/sanitize
	rm -f build/sanitize/$(KERNELS)/*.so
	$(BIN)/pip install --quiet --upgrade setuptools Cython
	cd build/sanitize && JORDAN_FAST_SANITIZE=1 $(BIN)/python setup.py --quiet build_ext --inplace
	cd build/sanitize && PYTHONPATH=$$PWD ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 \
		LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libstdc++.so)" \
		$(PYTEST)

clean:
	rm -rf $(VENV) .asv build dist *.egg-info $(KERNELS)/*.so
