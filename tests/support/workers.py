"""A real `thapal work` process, watched through its log and its HTTP port."""

import contextlib
import http.client
import json
import os
import signal
import subprocess
import sys

from prometheus_client.parser import text_string_to_metric_families

from tests.support.needs import REPOSITORY
from tests.support.waiting import PATIENCE, wait_until


class WorkerProcess:
    """With `scripted`, it reads scans with `tests.support.scripted.ScriptedReader`."""

    command = "work"

    def __init__(self, url, arguments, log_file, scripted=False, environment=None, stderr=None):
        program = ["tests.support.scripted"] if scripted else ["thapal", self.command]
        defaults = {"THAPAL_AMQP_URL": url, "THAPAL_METRICS_PORT": "0", "THAPAL_PROCESSES": "1"}
        defaults |= {"THAPAL_SCAN_TIMEOUT": "600", "THAPAL_DRAIN_TIMEOUT": "100"}  # for a loaded machine
        defaults |= {
            "PYTHONDONTWRITEBYTECODE": ""
        }  # compiling the source anew would be a third of each start
        self._log_file = log_file
        self._port = None
        with log_file.open("wb") as log:
            self.process = subprocess.Popen(
                [sys.executable, "-m", *program, *map(str, arguments)],
                cwd=REPOSITORY,
                env={**os.environ, **defaults, **(environment or {})},
                stdout=log,
                stderr=stderr or log,
                process_group=0,
            )

    @property
    def output(self):
        return self._log_file.read_text()

    def events(self, name):
        lines = self.output.split("\n")[:-1]
        return [json.loads(line) for line in lines if f'"event": "{name}"' in line]

    def wait_for_event(self, name, count=1):
        return self.wait_until(lambda: self.events(name)[count - 1 :], f"{name} in the log")[0]

    def wait_until(self, condition, what="the condition"):
        def check():
            running = self.process.poll() is None
            value = condition()
            assert value or running, f"the worker ended:\n{self.output[-3000:]}"
            return value

        return wait_until(check, what, timeout=5 * PATIENCE if self._port is None else PATIENCE)

    @property
    def port(self):
        self._port = self._port or self.wait_for_event("listening")["port"]
        return self._port

    @port.setter
    def port(self, number):
        self._port = number

    def get(self, path):
        """The status and text of a page."""
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)) as link:
            link.request("GET", path)
            response = link.getresponse()
            return response.status, response.read().decode()

    @property
    def ready(self):
        return self.get("/readyz")[0] == 200

    def wait_until_ready(self):
        self.wait_for_event("loaded")  # with no cache it compiles first
        self.wait_until(lambda: self.ready, "the worker to be ready")
        return self

    def samples(self):
        families = text_string_to_metric_families(self.get("/metrics")[1])
        return [sample for family in families for sample in family.samples]

    def metric(self, name, **labels):
        """The sum of the series that have these labels."""
        found = [s.value for s in self.samples() if s.name == name and labels.items() <= s.labels.items()]
        return sum(found)

    def wait_for_metric(self, name, value, **labels):
        self.wait_until(lambda: self.metric(name, **labels) == value, f"{name}{labels} to be {value}")

    def children(self):
        """The ids of its recognition processes."""
        table = subprocess.run(["ps", "-A", "-o", "pid=,ppid="], capture_output=True, text=True, check=True)
        rows = (tuple(map(int, line.split())) for line in table.stdout.splitlines())
        return [pid for pid, parent in rows if parent == self.process.pid]

    def signal(self, number):
        self.process.send_signal(number)

    def wait(self):
        return self.process.wait(PATIENCE)

    def stop(self):
        """SIGTERM. Returns the exit status."""
        self.process.terminate()
        return self.wait()

    def kill(self):
        if self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
