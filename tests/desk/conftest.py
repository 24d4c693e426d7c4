"""A test that takes `database` or `office` runs on SQLite, and with --slow on PostgreSQL too."""

import contextlib
import shutil

import pytest

from tests.support.desks import PLACES, DeskProcess, add_people
from tests.support.needs import missing
from tests.support.office import Office
from tests.support.postgres import Postgres, find_postgres
from thapal.desk.keying.matching import Matcher
from thapal.desk.keying.pictures import Pictures
from thapal.lexicon import load_lexicon


@pytest.fixture(scope="session")
def postgres():
    if not find_postgres():
        missing("PostgreSQL")
    with Postgres() as server:
        yield server


@pytest.fixture(scope="session")
def staffed_file(tmp_path_factory):
    """Hashing the passwords takes longer than most tests do."""
    file = tmp_path_factory.mktemp("staffed") / "desk.db"
    add_people(f"sqlite:///{file}")
    return file


@pytest.fixture
def sqlite(staffed_file, tmp_path):
    return f"sqlite:///{shutil.copy(staffed_file, tmp_path)}"


@pytest.fixture(params=["sqlite", pytest.param("postgresql", marks=pytest.mark.slow)])
def database(request):
    """The URL of a store that has the people of `PEOPLE`, and nothing else."""
    if request.param == "sqlite":
        return request.getfixturevalue("sqlite")
    add_people(url := request.getfixturevalue("postgres").new_database())
    return url


@pytest.fixture(scope="session")
def places_file(tmp_path_factory):
    (file := tmp_path_factory.mktemp("places") / "places.csv").write_text(PLACES, "utf-8")
    return file


@pytest.fixture(scope="session")
def matcher(places_file):
    return Matcher(load_lexicon(places_file, "test"))


@pytest.fixture(scope="session")
def pictures():
    with contextlib.closing(Pictures()) as pictures:
        yield pictures


@pytest.fixture
def office(database, matcher, pictures):
    with contextlib.closing((office := Office(database, matcher, pictures)).store):
        yield office


@pytest.fixture
def start_desk(private_floor, places_file):
    """Starts a real desk for the floor's region, and waits until it is ready."""
    floor = private_floor

    def start(database, *arguments, url=None, lexicon=places_file):
        arguments = ("--region", floor.region, "--lexicon", lexicon, *arguments)
        log = floor.folder / f"desk-{len(floor.workers)}.log"
        floor.workers.append(desk := DeskProcess(url or floor.url, database, arguments, log))
        floor.callback(desk.kill)
        return desk.wait_until_ready()

    return start
