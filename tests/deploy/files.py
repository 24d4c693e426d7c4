"""The files of deploy/, parsed."""

import configparser
import json
import re
import subprocess
import sys
from pathlib import Path

import yaml

from tests.support.needs import REPOSITORY, need_tool

DEPLOY = REPOSITORY / "deploy"


def document(name):
    return yaml.safe_load((DEPLOY / name).read_text())


def resources(app="thapal"):
    """The Kubernetes objects of that name, by kind."""
    files = (DEPLOY / "kubernetes" / name for name in document("kubernetes/kustomization.yaml")["resources"])
    objects = (found for file in files for found in yaml.safe_load_all(file.read_text()))
    return {found["kind"]: found for found in objects if found["metadata"]["name"] == app}


def unit(name="thapal"):
    parser = configparser.ConfigParser(interpolation=None)
    parser.read(DEPLOY / "systemd" / f"{name}.service")
    return parser["Service"]


def alerts():
    return {rule["alert"]: rule for rule in document("prometheus/alerts.yml")["groups"][0]["rules"]}


def dashboard():
    return json.loads((DEPLOY / "grafana" / "dashboards" / "thapal.json").read_text())


def interpolated(text, variables):
    """As Compose does it."""
    return re.sub(r"\$\$|\$\{(\w+):\?[^}]*\}", lambda found: variables[found[1]] if found[1] else "$", text)


def check(tool, *arguments):
    """Runs a checker from this environment or the path, and returns what it said."""
    program = beside if (beside := Path(sys.executable).with_name(tool)).exists() else need_tool(tool)
    done = subprocess.run([program, *arguments], cwd=DEPLOY, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr
