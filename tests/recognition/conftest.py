from functools import cache

import pytest

from thapal import Reader


@pytest.fixture(scope="session")
def reader_of():
    return cache(Reader)


@pytest.fixture(scope="session")
def india(reader_of):
    return reader_of("in")
