PYTHON ?= python3
BIN := .venv/bin
DATA ?= ../shared/data

.PHONY: help demo desk test lint soak models bench accuracy addresses pieces compare rabbitmq

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z]+:.*## / {printf "make %-9s %s\n", $$1, $$2}' Makefile

demo: .venv/has-thapal rabbitmq ## Sort the sample scans through a private RabbitMQ
	@$(BIN)/thapal demo

desk: .venv/has-desk rabbitmq ## Try the keying desk, with a private RabbitMQ, a worker and sample mail
	@$(BIN)/thapal demo --desk $(ARGS)

test: .venv/has-test rabbitmq ## Run the tests; ARGS=--slow adds the slow ones
	$(BIN)/python -m pytest $(ARGS)

lint: .venv/has-lint ## Run ruff, mypy and the check of the layers
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

soak: .venv/has-test rabbitmq ## Send 250,000 pieces through a three-node cluster, then key mail at the desk, with faults
	$(BIN)/python -m benchmarks.soak $(ARGS)
	$(BIN)/python -m benchmarks.desk.soak

models: .venv/has-train .venv/has-mail ## Train the bundled models again from DATA; ARGS=--commercial for a buyer
	@[ -f /usr/share/hunspell/hi_IN.dic -a -f /usr/share/hunspell/si_LK.dic ] || sh .ci/apt-install hunspell-hi hunspell-si
	$(BIN)/python -m thapal.training.bundled --data $(DATA) $(ARGS)

bench: .venv/has-test .venv/has-mail rabbitmq ## Measure speed, with and without the broker
	$(BIN)/python -m benchmarks.recognition
	$(BIN)/python -m benchmarks.start
	$(BIN)/python -m benchmarks.broker
	$(BIN)/python -m benchmarks.overload

accuracy: .venv/has-test ## Measure accuracy on real words
	$(BIN)/python -m benchmarks.accuracy

addresses: .venv/has-mail ## Measure the routing of address blocks, codes and names
	$(BIN)/python -m benchmarks.mail.addresses --data $(DATA) $(ARGS)

pieces: .venv/has-mail ## Measure the routing of whole envelopes, cards and parcels
	$(BIN)/python -m benchmarks.mail.pieces --data $(DATA) $(ARGS)

compare: .venv/has-test ## Compare the engines
	$(BIN)/python -m benchmarks.engines

# Installs RabbitMQ on Debian or Ubuntu if there is no other way to a broker. Without one, the demo reads
# the samples directly and the broker's tests are skipped.
rabbitmq: | $(BIN)/python
	@[ -n "$$THAPAL_TEST_AMQP_URL$$THAPAL_TEST_RABBITMQ_SERVER" ] || [ -x /usr/lib/rabbitmq/bin/rabbitmq-server ] \
		|| command -v rabbitmq-server >/dev/null \
		|| { docker info && $(BIN)/python -m pip install --quiet testcontainers; } >/dev/null 2>&1 \
		|| ! command -v apt-get >/dev/null || sh .ci/apt-install rabbitmq-server || echo "Going on without a broker."

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Thapal needs Python 3.11 or later: make PYTHON=python3.11")'
	@$(PYTHON) -c 'import ensurepip' 2>/dev/null || sh .ci/apt-install python3-venv
	$(PYTHON) -m venv .venv

# A stamp for each extra, so that pip runs only when pyproject.toml has changed.
EXTRAS_test := [test]
EXTRAS_desk := [desk]
EXTRAS_lint := [lint]
EXTRAS_train := [train]
EXTRAS_mail := [mail]
EXTRAS_deploy-checks := [deploy-checks]
.PRECIOUS: .venv/has-%
.venv/has-%: pyproject.toml | $(BIN)/python
	@echo "Installing thapal$(EXTRAS_$*) into .venv"
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.$(EXTRAS_$*)'
	@touch $@
