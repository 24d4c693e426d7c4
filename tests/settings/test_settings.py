import re

import pytest

from tests.support.needs import REPOSITORY
from thapal.cli.options import DESK, EVERY_SETTING
from thapal.errors import SettingsError
from thapal.service.metrics import Metrics
from thapal.settings import Settings, load_settings

CLEAN = '# மையம்\nregion = ["lk", "own"]\nprocesses = 3\n\n[lexicons]\nown = "towns.csv"\n'


@pytest.fixture
def from_file(tmp_path):
    def load(content, flags=None, **environment):
        file = tmp_path / "thapal.toml"
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        return load_settings(flags or {}, file, environment)

    return load


def test_a_flag_beats_a_variable_which_beats_the_file(from_file):
    assert from_file(CLEAN).processes == 3
    assert from_file(CLEAN, THAPAL_PROCESSES="4").processes == 4
    assert from_file(CLEAN, {"processes": "5"}, THAPAL_PROCESSES="4").processes == 5


def test_paths_start_from_the_files_folder(from_file, tmp_path):
    assert from_file(CLEAN).regions() == {"lk": None, "own": tmp_path / "towns.csv"}


def test_each_region_has_its_own_plan_and_a_flag_replaces_it(from_file, tmp_path):
    planned = f'{CLEAN}\n[plans]\nlk = "plan.csv"\n'
    assert [from_file(planned).plan_for(region) for region in ("lk", "own")] == [tmp_path / "plan.csv", None]
    assert from_file(planned, {"region": "lk", "plan": "other.csv"}).plan_for("lk").name == "other.csv"


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("processes", "Processes").replace("[lexicons]", "[Lexicons]"),
        CLEAN.replace("processes", "THAPAL_PROCESSES"),
        CLEAN.replace("3", '"3"'),
        CLEAN.replace('["lk", "own"]', '"lk, own"'),
        CLEAN.replace("region", "regions"),
    ],
    ids=["bom", "utf-16", "crlf", "capitals", "as a variable", "quoted number", "commas", "plural"],
)
def test_a_file_as_people_save_it_means_the_same(from_file, saved):
    assert from_file(saved) == from_file(CLEAN)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("proceses = 2", "proceses in .*thapal.toml: .*did you mean processes"),
        ("processes = 0", "processes in .*thapal.toml: should be greater"),
        ("processes = true", "processes in .*thapal.toml: should be a number"),
        ("\nregion = lk", "thapal.toml.*line 2"),
        ("region = “lk”", "line 1.*straight quotes"),
        ('lexicon = "C:\\Users\\towns.csv"', "line 1.*single quotes"),
        ('lexicon = "C:\\towns.csv"', "lexicon in .*single quotes"),
        ('[lexicons]\nown = ""', "lexicons in .*a path is empty"),
        ("```toml\nprocesses = 2\n```", "remove the ``` lines"),
        ("scan-timeout = 1\nscan_timeout = 2", "scan_timeout twice"),
        ('[lexicons]\nown = "a.csv"\nprocesses = 2', r"move it above the \[lexicons\]"),
        ('[lexicons]\nown = "a.csv"\nengine = "mqdf"', r"move it above the \[lexicons\]"),
        ('[plans]\nlk = "a.csv"\nprocesses = 2', r"move it above the \[plans\]"),
        ('region = "in"\n[plans]\nind = "a.csv"', "names ind, which is not a region"),
        ('region = ["in", "lk"]\nplan = "a.csv"', "--plan goes with a single region"),
        ('region = "Sri Lanka"', "such as 'sri-lanka'"),
    ],
)
def test_a_mistake_is_named_with_its_place(from_file, content, message):
    with pytest.raises(SettingsError, match=message):
        from_file(content)


def test_a_bad_value_names_its_variable_or_flag():
    with pytest.raises(SettingsError, match="THAPAL_MAX_ERROR_RATE"):
        load_settings({}, environment={"THAPAL_MAX_ERROR_RATE": "nan"})
    with pytest.raises(SettingsError, match="--engine"):
        load_settings({"engine": "magic"}, environment={})


def test_the_variables_that_kubernetes_makes_for_a_service_are_not_settings():
    settings = load_settings({}, environment={"THAPAL_METRICS_PORT": "tcp://127.0.0.1:9754"})
    assert settings == Settings()


def test_the_password_is_hidden_when_settings_are_printed():
    assert "hunter2" not in repr(Settings(amqp_url="amqp://me:hunter2@127.0.0.1"))


def test_every_setting_has_a_flag_and_the_manual_lists_each_setting_and_metric():
    assert {*EVERY_SETTING, *DESK} == set(Settings.model_fields) - {"lexicons", "plans"}
    named = set(re.findall(r"`(\w+)`", (REPOSITORY / "docs" / "worker.md").read_text()))
    families = [family for family in Metrics(["lk"]).registry.collect() if family.name.startswith("thapal_")]
    metrics = {family.name + "_total" * (family.type == "counter") for family in families}
    assert set(Settings.model_fields) - set(DESK) | metrics <= named
