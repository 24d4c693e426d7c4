"""Thapal as a user gets it: in a new environment, away from the checkout."""

import json
import os
import subprocess
import sys

import pytest

from tests.support.needs import REPOSITORY, need_tool


def run(*command, cwd, **environment):
    inherited = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(
        command, cwd=cwd, env=inherited | environment, capture_output=True, text=True, timeout=1500
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def wheel(folder):
    run(sys.executable, "-m", "build", "--wheel", "--outdir", folder, REPOSITORY, cwd=folder)
    return next(folder.glob("*.whl"))


def git(_):
    need_tool("git")
    return f"git+{REPOSITORY.as_uri()}"


@pytest.mark.slow
@pytest.mark.parametrize("source", [wheel, git])
def test_read_and_demo_work_when_installed_elsewhere(source, broker, tmp_path):
    run(sys.executable, "-m", "venv", "env", cwd=tmp_path)
    programs = tmp_path / "env" / "bin"
    run(programs / "pip", "install", "--quiet", "--no-compile", source(tmp_path), cwd=tmp_path)
    (sample,) = (tmp_path / "env").glob("lib/*/site-packages/thapal/data/samples/jaffna.png")

    verdict = json.loads(run(programs / "thapal", "read", sample, "--region", "lk", "--json", cwd=tmp_path))
    demo = run(programs / "thapal", "demo", cwd=tmp_path, THAPAL_TEST_AMQP_URL=broker.url)

    assert verdict["place"]["route"] == "Jaffna"
    assert "thapal.accepted.demo-lk-" in demo
    assert "thapal.rejected.demo-lk-" in demo
    assert "torch" not in run(programs / "pip", "list", cwd=tmp_path)
