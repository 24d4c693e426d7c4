"""A three-node cluster with two workers, and the ways of breaking them."""

import contextlib
import json
import os
import random
import signal
import time
from collections.abc import Sequence
from pathlib import Path

from tests.support.nodes import ManagedNode
from tests.support.relay import Relay
from tests.support.waiting import wait_until
from tests.support.workers import WorkerProcess
from thapal.demo.finder import Broker

FREEZE_SECONDS = 25  # past the heartbeats' patience at both ends
ALARM_SECONDS = 3


class Worker(WorkerProcess):
    """Reads each line of its log once, as there is one for every piece."""

    def __init__(self, url, arguments, log_file):
        super().__init__(url, arguments, log_file)
        self._events, self._read_to = [], 0

    def events(self, name):
        with self._log_file.open("rb") as log:
            log.seek(self._read_to)
            lines = [line for line in log if line.endswith(b"\n")]
        self._read_to += sum(map(len, lines))
        self._events += [
            json.loads(line) for line in lines if line.startswith(b"{") and b'"event": "verdict"' not in line
        ]
        return [event for event in self._events if event["event"] == name]

    @property
    def recovered(self):
        """While the journal lags, its entries are only in memory, and a kill is known to lose them."""
        lagging = len(self.events("journal_lagging")) > len(self.events("journal_caught_up"))
        return self.ready and not (lagging and self.metric("thapal_journal_pending"))


class Rig:
    """The first worker is never restarted, so that a leak has the whole run to show in."""

    FAULTS = (
        "kill_leader",
        "kill_follower",
        "kill_worker",
        "stop_worker",
        "kill_process",
        "reload",
        "cut_links",
        "freeze_links",
        "memory_alarm",
    )

    def __init__(self, folder: Path, chance: random.Random, regions: Sequence[str]) -> None:
        self.regions = regions  # the first is the one whose queue's leader is killed
        self.nodes: list[ManagedNode] = []
        self.workers: list[Worker] = []
        self._relays: list[list[Relay]] = []  # for each worker, one to each node
        self._folder = folder
        self._chance = chance
        self._stack = contextlib.ExitStack()
        self._exits: list[int] = []

    @property
    def settings(self):
        return Broker(",".join(node.url for node in self.nodes), "the cluster").settings

    def start(self) -> None:
        first = ManagedNode()
        self.nodes = [first, ManagedNode(beside=first), ManagedNode(beside=first)]
        members = ""
        for number, node in enumerate(self.nodes):
            # Only those that are up, and itself: RabbitMQ 4 waits minutes for a listed node that is not.
            members += f"cluster_formation.classic_config.nodes.{number} = {node.name}\n"
            node.config = f"cluster_formation.peer_discovery_backend = classic_config\n{members}"
            self._stack.enter_context(node)
        for turn in range(2):
            nodes = self.nodes[turn:] + self.nodes[:turn]
            self._relays.append([self._stack.enter_context(contextlib.closing(Relay(n.url))) for n in nodes])
            self.workers.append(self._start_worker(turn))
        self._wait_until_whole()

    def strike(self, fault: str) -> None:
        """Returns when everything has recovered."""
        getattr(self, fault)()
        self._wait_until_whole()

    def kill_leader(self) -> None:
        self._bounce(self._leader())

    def kill_follower(self) -> None:
        leader = self._leader()
        self._bounce(self._chance.choice([node for node in self.nodes if node is not leader]))

    def kill_worker(self) -> None:
        self.workers[1].kill()
        self.workers[1] = self._start_worker(1)

    def stop_worker(self) -> None:
        self._exits.append(self.workers[1].stop())
        self.workers[1] = self._start_worker(1)

    def kill_process(self) -> None:
        worker = self.workers[1]
        worker.wait_until(lambda: len(worker.children()) == 1, "the process from before a reload to leave")
        done = len(worker.events("process_crashed"))
        os.kill(*worker.children(), signal.SIGKILL)
        worker.wait_for_event("process_crashed", done + 1)

    def reload(self) -> None:
        worker = self.workers[1]
        done = len(worker.events("reloaded"))
        worker.signal(signal.SIGHUP)
        worker.wait_for_event("reloaded", done + 1)

    def cut_links(self) -> None:
        for relay in self._chance.choice(self._relays):
            relay.cut()

    def freeze_links(self) -> None:
        relays = self._chance.choice(self._relays)
        for relay in relays:
            relay.freeze()
        time.sleep(FREEZE_SECONDS)
        for relay in relays:
            relay.thaw()

    def memory_alarm(self) -> None:
        node = self._chance.choice(self.nodes)
        node.set_memory_alarm(True)
        time.sleep(ALARM_SECONDS)
        node.set_memory_alarm(False)

    def stop_workers(self) -> list[int]:
        return self._exits + [worker.stop() for worker in self.workers]

    def close(self) -> None:
        self._stack.close()

    def _start_worker(self, turn: int) -> Worker:
        urls = ",".join(relay.url for relay in self._relays[turn])
        flags = ["--journal", *(f"--region={region}" for region in self.regions)]
        worker = Worker(urls, flags, self._folder / f"{time.monotonic_ns()}.log")
        self._stack.callback(worker.kill)
        return worker.wait_until_ready()

    def _bounce(self, node: ManagedNode) -> None:
        node.kill()
        node.start()

    def _about_queue(self, item: str) -> str:
        queue = f'rabbit_misc:r(<<"/">>, queue, <<"thapal.scans.{self.regions[0]}">>)'
        return self.nodes[0].erlang(
            f"{{ok, Q}} = rabbit_amqqueue:lookup({queue}), rabbit_amqqueue:info(Q, [{item}])"
        )

    def _leader(self) -> ManagedNode:
        def find():
            leader = self._about_queue("leader")
            return next((node for node in self.nodes if node.name in leader), None)

        return wait_until(find, "the queue to have a leader")

    def _wait_until_whole(self) -> None:
        wait_until(lambda: self._about_queue("online").count("@") == len(self.nodes), "three replicas")
        for worker in self.workers:
            worker.wait_until(lambda worker=worker: worker.recovered, "the worker to recover")
