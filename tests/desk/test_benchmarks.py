import pytest

from benchmarks.desk import soak, speed
from tests.support.needs import missing
from tests.support.postgres import find_postgres
from thapal.demo.node import find_server

pytestmark = [pytest.mark.slow, pytest.mark.broker]


@pytest.fixture(autouse=True)
def servers():
    if not (find_server() and find_postgres()):
        missing("rabbitmq-server and PostgreSQL")


@pytest.mark.parametrize("store", ["sqlite", "postgresql"])
def test_a_short_soak_with_every_kind_of_fault_loses_nothing(store):
    assert not soak.main(["--scans", "600", "--rounds", "1", "--store", store])


def test_the_benchmark_measures_the_mail_that_it_made():
    figures = speed.main(["--pieces", "5000", "--seconds", "4", "--entries", "8000"])
    assert figures["pieces_in_that_day"] == pytest.approx(1000, abs=1)
    assert figures["next_piece_ms"]["count"] > 1
