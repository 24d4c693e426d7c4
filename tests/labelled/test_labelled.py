import pickle
import unicodedata
import zipfile
from pathlib import Path

import pytest

from thapal.errors import DataError
from thapal.labelled import open_labelled
from thapal.limits import MAX_BYTES

LABELS = "file\ttext\twriter\na.png\tகண்டி\tw1\nmore/b.png\tகாலி\t\n"
IMAGES = {"a.png": "first", "more/b.png": "second"}
EXPECTED = [("கண்டி", "w1", b"first"), ("காலி", None, b"second")]


def as_folder(root, files):
    for name, content in files.items():
        file = root / "set" / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content.encode() if isinstance(content, str) else content)
    return root / "set"


def as_zip(root, files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(root / "set.zip", "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return root / "set.zip"


@pytest.fixture(params=[as_folder, as_zip], ids=["folder", "zip"])
def opened(request, tmp_path):
    return lambda files: open_labelled(request.param(tmp_path, files))


def contents(samples):
    return [(sample.text, sample.writer, sample.read()) for sample in samples]


def test_the_kept_set_still_opens():
    (sample,) = open_labelled(Path(__file__).parent / "kept" / "set.zip")
    assert (sample.file, sample.text, sample.writer) == ("images/1.png", "Jaffna", "w1")
    assert sample.fields["kind"] == "rendered" and sample.read().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    "labels",
    [
        {"labels.tsv": LABELS},
        {"Labels.TSV": LABELS.replace("\n", "\r\n").replace("/", "\\").encode("utf-16")},
        {"labels.csv": "Batch 3\n\n" + LABELS.replace("\t", ";").replace("file;text", "File name;Label")},
        {"labels.tsv": LABELS + "a.png\tகண்டி\tw1\nnot-keyed.png\t\t\n"},
    ],
    ids=["clean", "from Windows", "from a spreadsheet", "with repeated and unkeyed rows"],
)
def test_labels_as_people_save_them_give_the_same_samples(labels, opened):
    assert contents(opened(labels | IMAGES)) == EXPECTED


def test_a_set_may_lie_one_folder_down(opened):
    files = {f"batch/{name}": content for name, content in (IMAGES | {"labels.tsv": LABELS}).items()}
    assert contents(opened(files)) == EXPECTED


def test_a_folder_for_each_name_needs_no_labels(opened):
    litter = {"__MACOSX/கண்டி/._1.png": "", "கண்டி/.DS_Store": "", "கண்டி/Thumbs.db": "", "loose.png": ""}
    assert contents(opened({"கண்டி/1.PNG": "first", **litter})) == [("கண்டி", None, b"first")]


def test_a_file_name_decomposed_by_macos_is_found(opened):
    files = {"labels.tsv": "file\ttext\nக\u0bcbவை.png\tகோவை\n", unicodedata.normalize("NFD", "கோவை.png"): "x"}
    assert opened(files)[0].read() == b"x"


def test_samples_can_be_sent_to_another_process(opened):
    assert contents(pickle.loads(pickle.dumps(opened(IMAGES | {"labels.tsv": LABELS})))) == EXPECTED


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("gone.png\tx", "no file 'gone.png'"),
        ("../other.png\tx", "outside the set"),
        ("/other.png\tx", "outside the set"),
        ("C:\\scans\\a.png\tx", "outside the set"),
        ("a.png\tகாலி", "labelled both"),
    ],
)
def test_a_faulty_row_is_refused_with_its_line(row, cause, opened):
    with pytest.raises(DataError, match=f"labels.tsv, line 4: .*{cause}"):
        opened(IMAGES | {"labels.tsv": LABELS + row})


def test_an_oversized_image_is_not_read(opened):
    (sample,) = opened({"name/huge.png": bytes(MAX_BYTES + 1)})
    with pytest.raises(DataError, match="over the limit"):
        sample.read()


def test_a_set_with_nothing_labelled_says_what_it_needs(opened):
    with pytest.raises(DataError, match=r"needs a labels\.tsv"):
        opened({"a.png": ""})


@pytest.mark.parametrize("name", ["../name/a.png", "/name/a.png", "name\\..\\..\\a.png"])
def test_a_zip_with_a_path_that_leads_outside_is_refused(name, tmp_path):
    with pytest.raises(DataError, match="outside the set"):
        open_labelled(as_zip(tmp_path, {name: ""}))


def test_a_zip_whose_unpacking_cannot_be_bounded_is_refused(tmp_path):
    with pytest.raises(DataError, match="ordinary zip"):
        open_labelled(as_zip(tmp_path, IMAGES | {"labels.tsv": LABELS}, zipfile.ZIP_BZIP2))


def test_a_damaged_zip_is_explained(tmp_path):
    path = as_zip(tmp_path, {"name/a.png": "first"}, zipfile.ZIP_STORED)
    path.write_bytes(path.read_bytes().replace(b"first", b"worst"))
    with pytest.raises(DataError, match="cannot unpack"):
        open_labelled(path)[0].read()
    (tmp_path / "cut.zip").write_bytes(path.read_bytes()[:30])
    with pytest.raises(DataError, match="nor a readable zip"):
        open_labelled(tmp_path / "cut.zip")


def test_a_link_out_of_the_folder_is_not_followed(tmp_path):
    folder = as_folder(tmp_path, {"labels.tsv": "file\ttext\nlink.png\tx\n"})
    (tmp_path / "elsewhere").write_text("not of the set")
    (folder / "link.png").symlink_to(tmp_path / "elsewhere")
    with pytest.raises(DataError, match="leads out of the set"):
        open_labelled(folder)[0].read()
