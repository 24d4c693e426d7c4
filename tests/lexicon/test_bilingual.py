"""Lists with Hindi or Sinhala in them keep their names and routing keys from release to release."""

import pytest

from thapal.lexicon import apply_plan, bundled_lexicon, load_lexicon

MISTYPED = "भ\u093e\u0947पाल"  # its vowel sign is typed in two parts


@pytest.mark.parametrize(
    ("text", "name", "key", "unread"),
    [
        ("Village,ग्राम,postcode\nMhow,महू,453441", "Mhow", "453441", "ग्राम"),
        ("Town,डाकघर,postcode\nMhow,महू,453441", "Mhow", "453441", "डाकघर"),
        ("name,pin,पिन\nMhow,453441,453441", "Mhow", "453441", "पिन"),
        ("name,postcode,जिला\nMhow,453441,इंदौर", "Mhow", "453441", "जिला"),
        ("name,जिला,District name\nMhow,इंदौर,Indore", "Mhow", "indore", "जिला"),
        ("डाकघर,पिन कोड,जिला\nमहू,453441,इंदौर", "महू", "इंदौर", None),
        ("नाम,पिन\nमहू,453441", "महू", "453441", None),
        (f"name,route\nMhow,{MISTYPED}", "Mhow", MISTYPED, None),
        (f"name,district\nMhow,{MISTYPED}", "Mhow", MISTYPED, None),
    ],
)
def test_the_name_and_the_routing_key(tmp_path, text, name, key, unread):
    (path := tmp_path / "places.csv").write_text(text, "utf-8")
    lexicon = load_lexicon(path)
    assert (lexicon.places[0].name, lexicon.places[0].route_key) == (name, key)
    assert [unread in problem.message for problem in lexicon.problems] == [True] * bool(unread)


def test_a_plan_keeps_its_keys_and_may_spell_a_route_with_or_without_the_joiner(tmp_path):
    rows = f"postcode,route\n40000,ප්\u200dරධාන\n40000,ප්රධාන\n20000,{MISTYPED}\n"
    (path := tmp_path / "plan.csv").write_text(rows, "utf-8")
    assert {"ප්රධාන", MISTYPED} <= set(apply_plan(bundled_lexicon("lk"), path).route_keys)
