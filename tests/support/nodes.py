"""A private RabbitMQ node that a test can administer and break."""

import contextlib
import secrets
import shutil
import subprocess

from tests.support.waiting import PATIENCE
from thapal.demo.node import Node


def _binary(text):
    return f'<<"{text}">>'


class ManagedNode(Node):
    def erlang(self, expression):
        """Evaluates it on the node. erl_call takes a hundredth of the CPU that rabbitmqctl does."""
        if not shutil.which("erl_call"):
            return self.ctl("eval", f"{expression}.")
        command = [
            "erl_call",
            "-sname",
            self.name,
            "-c",
            self.cookie,
            "-h",
            f"call{secrets.token_hex(4)}",
            "-e",
        ]
        result = self._run(command, f"{expression}.\n")
        assert result.startswith("{ok,"), f"{expression} gave {result}"
        return result.removeprefix("{ok,").removesuffix("}").strip()

    def ctl(self, *arguments):
        return self._run([self.server.with_name("rabbitmqctl"), "--quiet", "--node", self.name, *arguments])

    def add_vhost(self):
        """The URL of a new, empty vhost."""
        vhost = f"v{secrets.token_hex(4)}"
        self.erlang(f'ok = rabbit_vhost:add({_binary(vhost)}, <<"test">>)')
        self.permit("thapal", vhost, ".*", ".*", ".*")
        return self.url.replace("%2F", vhost)

    def delete_vhost(self, url):
        self.erlang(f'rabbit_vhost:delete({_binary(vhost_of(url))}, <<"test">>)')

    def add_user(self, user, password):
        self.erlang(
            f'ok = rabbit_auth_backend_internal:add_user({_binary(user)}, {_binary(password)}, <<"test">>)'
        )

    def add_user_to(self, url, configure, write, read):
        """The URL of the same vhost for a new user with these permissions."""
        user, password = f"u{secrets.token_hex(4)}", secrets.token_hex(8)
        self.add_user(user, password)
        self.permit(user, vhost_of(url), configure, write, read)
        return url.replace(f"thapal:{self.password}", f"{user}:{password}")

    def permit(self, user, vhost, configure, write, read):
        arguments = (
            _binary(text.replace("\\", "\\\\")) for text in (user, vhost, configure, write, read, "test")
        )
        self.erlang(f"ok = rabbit_auth_backend_internal:set_permissions({', '.join(arguments)})")

    def set_policy(self, url, pattern, definition):
        """Replaces the vhost's one policy."""
        pairs = ", ".join(
            f"{{{_binary(key)}, {_binary(value) if isinstance(value, str) else value}}}"
            for key, value in definition.items()
        )
        self.erlang(
            f'ok = rabbit_policy:set({_binary(vhost_of(url))}, <<"test">>, {_binary(pattern)}, [{pairs}], 0, '
            '<<"queues">>, <<"test">>)'
        )

    def save_new_queues(self):
        """The broker takes up to half a second to, and a crash before then breaks the queue."""
        self.erlang("ok = dets:sync(ra_directory_reverse)")

    def unsave_queue(self, queue):
        """Leaves the disk as it is just after the queue was declared."""
        self.erlang(f"ok = dets:delete(ra_directory_reverse, '%2F_{queue}')")
        self.save_new_queues()

    @contextlib.contextmanager
    def leaderless(self, url, queue):
        """Stops the quorum queue's only replica meanwhile."""
        name = f"rabbit_misc:r({_binary(vhost_of(url))}, queue, {_binary(queue)})"
        replica = f"quorum_queues, amqqueue:get_pid(element(2, rabbit_amqqueue:lookup({name})))"
        self.erlang(f"ok = ra:stop_server({replica})")
        try:
            yield
        finally:
            self.erlang(f"ra:restart_server({replica})")

    def set_memory_alarm(self, on):
        self.erlang(f"vm_memory_monitor:set_vm_memory_high_watermark({0.0 if on else 0.4})")

    def close_connections(self):
        """As a broker that is shutting down does, with code 320."""
        self.erlang('rabbit_networking:close_all_connections("a test closed it")')

    def _run(self, command, script=None):
        done = subprocess.run(
            command, input=script, env=self.environment, capture_output=True, text=True, timeout=PATIENCE
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout.strip()


def vhost_of(url):
    return url.rpartition("/")[2].partition("?")[0].replace("%2F", "/")
