import pytest

from thapal.lexicon import load_lexicon, load_plan


@pytest.fixture(scope="session")
def load(tmp_path_factory):
    """Loads text or bytes as the lexicon file towns.csv."""
    file = tmp_path_factory.mktemp("lexicon") / "towns.csv"

    def load(content):
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        return load_lexicon(file)

    return load


@pytest.fixture
def plan(tmp_path):
    """Loads text as the sort plan plan.csv."""

    def plan(content):
        (tmp_path / "plan.csv").write_text(content, "utf-8")
        return load_plan(tmp_path / "plan.csv")

    return plan
