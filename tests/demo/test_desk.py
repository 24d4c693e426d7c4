import os
import re
import subprocess
import sys
from pathlib import Path

import httpx2
import pytest

from tests.support.desks import Person
from tests.support.waiting import PATIENCE, wait_until


@pytest.mark.slow
def test_the_printed_login_opens_a_desk_with_mail_to_key_and_stopping_leaves_nothing(broker, tmp_path):
    def password():
        assert demo.poll() is None, log.read_text()
        return re.search(r"Password: +(\S+)", log.read_text())

    with (log := tmp_path / "log").open("wb") as output:
        command = [sys.executable, "-m", "thapal", "demo", "--desk"]
        environment = os.environ | {"THAPAL_TEST_AMQP_URL": broker.url}
        demo = subprocess.Popen(command, env=environment, stdout=output, stderr=output)
    try:
        secret = wait_until(password, "the login", 5 * PATIENCE)[1]
        address, store = (re.search(form, log.read_text())[1] for form in (r"(http\S+)", r"sqlite:///(\S+)"))
        with httpx2.Client(base_url=address, timeout=PATIENCE, trust_env=False) as client:
            person = Person(client, "supervisor", secret)
            assert client.get(f"/api/pictures/{person.wait_for_piece()['task']}").status_code == 200
            assert person.key("jaffna") == {"undo_ms": 3000}
            wait_until(lambda: re.search(r"of [1-9]\d* rejected", client.get("/report").text), "a rejection")
    finally:
        demo.terminate()
    assert demo.wait(PATIENCE) == 0
    assert not Path(store).parent.exists()
