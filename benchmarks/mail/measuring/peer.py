"""The peer: RapidOCR's transcription, and a short look-up in the directory."""

import difflib
import math
import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from importlib.resources import files
from typing import NamedTuple

import cv2
import numpy as np
from rapidocr import RapidOCR

from benchmarks.mail.measuring.scoring import Answer
from benchmarks.mail.text.offices import india
from benchmarks.mail.text.phrases import OTHER_NAMES

MODELS = {"Det": "PP-OCRv6_det_small", "Cls": "ch_ppocr_mobile_v2.0_cls_mobile", "Rec": "PP-OCRv6_rec_small"}
LIKENESS = 0.82  # of a reading to a name, by difflib
ANYWHERE = 0.9  # the same, where any word on a whole face may be the name
TO = re.compile(r"^\W*(to\b|ship ?to|deliver|consignee|(shipping|customer) ?address)", re.IGNORECASE)
FROM = re.compile(r"^\W*(from|sender|sold ?by|shipped ?by|return|if ?undelivered|pickup)", re.IGNORECASE)
CODE = re.compile(r"(?<!\d)[1-9](?: ?\d){5}(?!\d)")
STREET = re.compile(r"\b(near|opp|behind)\b[^,]*|\w+ (road|rd|gate|marg|nagar|colony)\b", re.IGNORECASE)
AS_DIGITS = str.maketrans("oOlI|/sSygZ", "00111155492")


class TextLine(NamedTuple):
    text: str
    corners: np.ndarray

    @property
    def height(self) -> float:
        return min(cv2.minAreaRect(self.corners)[1])

    def gap(self, other: "TextLine") -> float:
        return min(math.dist(a, b) for a in self.corners for b in other.corners)


class Peer:
    """Reads among `names`, each its own route, or with none against India's directory."""

    def __init__(self, layout: str, names: Sequence[str], side: int) -> None:
        cv2.setNumThreads(1)
        # The wheel's own models are named, so that RapidOCR never tries a download.
        params = {
            f"{part}.model_path": str(files("rapidocr") / f"models/{file}.onnx")
            for part, file in MODELS.items()
        }
        params |= {f"EngineConfig.onnxruntime.{pool}_op_num_threads": 1 for pool in ("intra", "inter")}
        params |= {"Det.limit_type": "max", "Det.limit_side_len": side, "Global.log_level": "error"}
        self._ocr = RapidOCR(params=params | {"Global.max_side_len": 5000})
        self._layout, self._names = layout, {_key(name): name for name in names}
        self._directory = None if names else Directory()

    def read(self, image: bytes) -> Answer:
        pixels = cv2.imdecode(np.frombuffer(image, np.uint8), cv2.IMREAD_COLOR)
        if self._layout in ("name", "postcode"):
            text = " ".join(self._ocr(pixels, use_det=False, use_cls=False).txts or ())
            return self._among_names([text.translate(AS_DIGITS) if self._layout == "postcode" else text], 0.0)
        found = self._ocr(pixels, use_det=True, use_cls=self._layout == "piece")
        lines = [TextLine(text, found.boxes[i].astype(np.float32)) for i, text in enumerate(found.txts or ())]
        if self._directory is None:
            return self._among_names([phrase for line in lines for phrase in _phrases(line.text)], ANYWHERE)
        if self._layout == "address":
            return self._directory.look_up([line.text for line in lines])
        return _addressee(lines, self._directory)

    def _among_names(self, texts: Sequence[str], least: float) -> Answer:
        near = [
            (difflib.SequenceMatcher(None, key, name).ratio(), name)
            for key in map(_key, texts)
            for name in difflib.get_close_matches(key, self._names, 1, least)
        ]
        likeness, name = max(near, default=(0.0, ""))
        route = self._names.get(name, "")
        sure = likeness == 1 if route.isdigit() else likeness >= max(LIKENESS, least)
        return Answer(accepted=sure, route=route, code=_key(texts[0]) if route.isdigit() else "")


class Directory:
    def __init__(self) -> None:
        self._towns: dict[str, set[str]] = defaultdict(set)
        self._offices: dict[str, set[str]] = defaultdict(set)
        self._around: dict[str, set[str]] = defaultdict(set)  # by sorting district: its districts and towns
        for office in india().offices:
            self._offices[_key(office.name)].add(office.pin[:3])
            self._around[office.pin[:3]].add(_key(office.district))
        self._districts = set().union(*self._around.values())
        for town in india().towns:
            for name in map(_key, (town.name, *OTHER_NAMES.get(town.name, ())[:1])):
                for office in town.offices:
                    self._towns[name].add(office.pin[:3])
                    self._around[office.pin[:3]].add(name)

    def look_up(self, lines: Sequence[str]) -> Answer:
        """Follows a listed code, unless the last town named lies elsewhere and has only one route."""
        texts = [
            *lines,
            *(re.sub(r"\S*\d\S*\d\S*", lambda run: run[0].translate(AS_DIGITS), line) for line in lines),
        ]
        codes = [code.replace(" ", "") for text in texts for code in reversed(CODE.findall(text))]
        code = next((code for code in codes if code in india().pins), next(iter(codes), ""))
        phrases = [
            key for line in lines for key in map(_key, _phrases(STREET.sub(",", line))) if len(key) > 3
        ][::-1]
        route = code[:3] if code in india().pins else ""
        if route and any(
            route in self._offices.get(p, ()) or _nearest(p, self._around[route]) for p in phrases
        ):
            return Answer(accepted=True, route=route, code=code)
        first_line = set(map(_key, _phrases(" ".join(lines[: 1 + bool(lines and TO.match(lines[0]))]))))
        phrases = [phrase for phrase in phrases if phrase not in first_line]  # the addressee's name
        routes = self._in_district(phrases) or self._of_town(phrases)
        if len(routes) == 1:
            return Answer(accepted=True, route=min(routes), code=code)
        return Answer(accepted=bool(route) and not routes, route=route or min(routes, default=""), code=code)

    def _in_district(self, phrases: Sequence[str]) -> set[str]:
        """The routes of the offices named that lie in a district named."""
        districts = self._districts.intersection(phrases)
        return {
            route
            for p in phrases
            if p not in districts
            for route in self._offices.get(p, ())
            if districts & self._around[route]
        }

    def _of_town(self, phrases: Sequence[str]) -> set[str]:
        exact = (phrase for phrase in phrases if phrase in self._towns)
        near = filter(None, (_nearest(phrase, self._towns) for phrase in phrases if len(phrase) > 5))
        return self._towns.get(next(exact, "") or next(near, ""), set())


def _addressee(lines: Sequence[TextLine], directory: Directory) -> Answer:
    """The block under a `To` heading, or else the one address in the largest writing that is no sender's."""
    blocks = [block for block in _blocks(lines) if not any(FROM.match(line.text) for line in block)]
    headed = [block for block in blocks if any(TO.match(line.text) for line in block)]
    for group in (headed, [block for block in blocks if len(block) > 2]):
        group.sort(key=lambda block: -np.median([line.height for line in block]))
        for block in group[: 2 if group is headed else 1]:
            if (answer := directory.look_up([line.text for line in block])).route:
                return answer
    return Answer()


def _blocks(lines: Sequence[TextLine]) -> list[list[TextLine]]:
    """Lines that lie close together, in the order found. A line joins only one side's heading."""
    pairs = sorted(
        (a.gap(b) / min(a.height, b.height), i, j)
        for i, a in enumerate(lines)
        for j, b in enumerate(lines[:i])
    )
    members = [{number} for number in range(len(lines))]
    for gap, i, j in pairs:
        both = members[i] | members[j]
        if gap < 1.3 and not all(any(heading.match(lines[k].text) for k in both) for heading in (TO, FROM)):
            for number in both:
                members[number] = both
    return [[lines[k] for k in group] for group in sorted({tuple(sorted(group)) for group in members})]


def _phrases(text: str) -> list[str]:
    words = re.findall(r"[^\W\d]+", text)
    return [
        phrase
        for i, word in enumerate(words)
        for phrase in dict.fromkeys((word, "".join(words[max(0, i - 1) : i + 1])))
    ]


def _nearest(key: str, names: Collection[str]) -> str:
    return next(iter(difflib.get_close_matches(key, names, 1, LIKENESS)), "")


def _key(text: str) -> str:
    return re.sub(r"\W", "", text.casefold())
