"""Small labelled sets of printed words and letters."""

from tests.support.print import png, printed

TAMIL_TOWNS = ("மதுரை", "சேலம்", "கண்டி", "வேலூர்", "கடலூர்", "ஈரோடு")
ENGLISH_TOWNS = ("Madurai", "Salem", "KANDY", "Vellore", "Jaffna", "Erode")


def labelled_set(folder, texts, writers=("a", "b", "c")):
    """Each writer gives every text, in a size of their own. A writer of "" is not named."""
    folder.mkdir()
    rows = ["file\ttext\twriter"]
    for number, writer in enumerate(writers):
        for text in texts:
            (folder / f"{len(rows)}.png").write_bytes(png(printed(text, 36 + 4 * number)))
            rows.append(f"{len(rows)}.png\t{text}\t{writer}")
    (folder / "labels.tsv").write_text("\n".join(rows), "utf-8")
    return folder


def add_sample(folder, file, content, text):
    (folder / file).write_bytes(content)
    with (folder / "labels.tsv").open("a", encoding="utf-8") as labels:
        labels.write(f"\n{file}\t{text}\ta")
