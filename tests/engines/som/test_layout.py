import numpy as np

from tests.support.print import printed
from thapal.engines.som.features import edge_images, pooled_edges
from thapal.engines.som.layout import Group, find_lines, find_words, groups_of, reference_lines


def ink_of(text):
    return (printed(text, 64) < 128).astype(np.uint8)


def test_dots_stay_with_their_line():
    line = ink_of("மண் பண்")
    rows = np.flatnonzero(line.any(axis=1))
    assert np.diff(rows).max() > 1
    first, after = rows[0], rows[-1] + 1
    assert find_lines(np.vstack([line, line])) == [(first, after), (first + len(line), after + len(line))]


def test_wide_gaps_part_words_and_narrow_ones_characters():
    line = ink_of("படம    கடல    பல")
    assert [len(word) for word in find_words(line, reference_lines(line))] == [3, 3, 2]


def test_the_baselines_enclose_a_crux_letter():
    line, rows = ink_of("பலம வி ழ படகம"), np.flatnonzero(ink_of("ப").any(axis=1))
    reference = reference_lines(line)
    assert abs(reference.upper_base - rows[0]) <= 3
    assert abs(reference.lower_base - rows[-1]) <= 3
    assert reference.upper < reference.upper_base - 8 and reference.lower > reference.lower_base + 8


def test_letters_fall_in_the_groups_of_the_papers_table():
    line = ink_of("க ங ச ல ண ப ம ய வ ம் வி ச் த ழ ஏ ஐ")
    reference = reference_lines(line)
    columns = [run for word in find_words(line, reference) for run in word]
    rows = [np.flatnonzero(line[:, left:right].any(axis=1)) for left, right in columns]
    tops, bottoms = np.array([(some[0], some[-1] + 1) for some in rows]).T
    expected = [Group.CRUX] * 9 + [Group.ASCENDING] * 3 + [Group.DESCENDING] * 4
    assert groups_of(tops, bottoms, reference).tolist() == expected


def test_blank_paper_has_no_lines_or_words():
    blank = np.zeros((20, 30), np.uint8)
    assert find_lines(blank) == find_words(blank, reference_lines(blank)) == []


def test_the_papers_features_are_the_outline_of_the_ink():
    glyph = np.zeros((32, 32), np.uint8)
    glyph[8:24, 8:24] = 1
    (edges,) = edge_images([glyph])
    assert edges.shape == (32, 32)
    assert edges[16].nonzero()[0].tolist() == [7, 8, 23, 24]


def test_pooled_edges_keep_the_direction_of_a_stroke():
    upright, falling = np.zeros((32, 32), np.uint8), np.eye(32, dtype=np.uint8)
    upright[:, 15:17] = 1
    strokes = [upright, falling[::-1].copy(), upright.T.copy(), falling]
    assert pooled_edges(strokes).sum(axis=(2, 3)).argmax(axis=1).tolist() == [0, 1, 2, 3]
