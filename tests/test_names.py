import re
from collections import Counter
from pathlib import Path

import thapal


def test_no_class_name_means_two_things():
    sources = (path.read_text("utf-8") for path in Path(thapal.__file__).parent.rglob("*.py"))
    names = Counter(
        name for source in sources for name in re.findall(r"^class ([A-Z]\w*)", source, re.MULTILINE)
    )
    assert len(names) > 100
    assert [name for name, count in names.items() if count > 1] == []
