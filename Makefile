PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/pytest --numprocesses 2 --dist loadgroup
# The readers, the reference points, the methods that sample no posterior, the goals and their wording, and the layout.
QUICK := inputs test_architecture.py reviews/test_goals.py reviews/exhibits/test_discussion.py \
	$(addprefix statistics/,test_goal_rules.py test_reference_points.py) \
	$(addprefix methods/,auc expansion families/broods fill_counts percentile ricker_ols risk yield_table)

.PHONY: book test quick lint bench recovery schema clean

book: .venv/runnable
	$(BIN)/broodbook build

test: lint
	$(BIN)/mypy
	$(PYTEST)

# The tests that share a built book are those in a group.
quick: lint
	$(PYTEST) -m "not xdist_group" $(addprefix tests/,$(QUICK))

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/python -m compileall -q analysis

bench: .venv/installed
	$(BIN)/python benchmarks/against_jags.py
	$(BIN)/python benchmarks/builds.py
	$(BIN)/python benchmarks/workbooks.py
	$(BIN)/python benchmarks/raw_counts.py
	$(BIN)/python benchmarks/closed_loop.py
	PYTHONPATH=tests $(BIN)/python benchmarks/edits.py
	PYTHONPATH=tests $(BIN)/python benchmarks/scaling.py $(TABLE)

recovery: .venv/installed
	PYTHONPATH=tests $(BIN)/python benchmarks/recovery.py $(SCHEDULER)
	PYTHONPATH=tests $(BIN)/python benchmarks/productivity.py

schema: .venv/installed
	$(BIN)/python -c 'from broodbook.scaffold.schema import *; write_schema(Path("data"))'

# Outputs that were edited go to kept/.
clean: .venv/runnable
	$(BIN)/python -c 'from broodbook.manuscript.outputs import *; clean(Path("_build").absolute())'

# A user's environment is "runnable". With the developers' tools too, it is "installed".
.venv/installed: EXTRAS = [dev]
.venv/runnable .venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Broodbook needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable ".$(EXTRAS)"
	touch .venv/runnable $@
