"""Made-up fragments of addresses. The word lists are model-written."""

import re
import string
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from thapal.lexicon.directory import INDIA, bundled_directory
from thapal.lexicon.office_names import Kind
from thapal.training.synthesis.chance import one_of
from thapal.training.synthesis.strokes import Random

PEOPLE = """Aarti Abdul Ajay Amit Anil Anita Arjun Ashok Babu Bhavna Chandra Deepak Devi Dinesh Farhan Fathima
    Ganesh Geeta Gopal Gupta Gurpreet Harish Imran Irfan Iyer Jain Jaya John Joseph Joshi Kaur Kavita Khan
    Krishna Kumar Lakshmi Lal Mahesh Manoj Meena Mehta Mishra Mohd Nair Neha Nisha Om Pandey Patel Pooja
    Prakash Priya Qureshi Rahul Raj Rao Reddy Rekha Sanjay Shah Sharma Singh Sunil Suresh Tiwari Uma Usha
    Varma Vijay Vivek William Xavier Yadav Yogesh Zakir Zoya Perera Silva Fernando""".split()  # noqa: SIM905
AFTER = """Road Rd. Nagar Street St. Colony Marg Lane Cross Main Gali Chowk Bazar Vihar Market Enclave Layout
    Park Complex Apartment Tower Residency Bhavan Society Square Temple School Hospital Bank Office Salai
    Mawatha (P.O) Post (Dist) District Taluk (Tk) (Dt) City East West (E) (W) Cantt H.O S.O B.O R.S. Pvt.
    Ltd.""".split()  # noqa: SIM905
BEFORE = """To, To: TO From: From, Near Opp. Behind Mr. Mrs. Dr. Shri Smt. S/o D/o W/o C/o Vill. Village Post
    P.O. PO- V.P.O. At Via Dist. Distt. Dist- District Teh. Tehsil Taluk City: State: Address: Add- Name:
    Landmark: Ship Deliver Sold Return Sender New Old Sri""".split()  # noqa: SIM905
NUMBERED = "No. H.No. House Flat Plot Sector Ward Block Phase Room Floor Shop Scheme Door Qtr Box".split()  # noqa: SIM905
CODE_LABELS = ("PIN", "Pin", "pin", "Pincode", "Pin code", "PIN CODE", "Pin Code", "Pin No.", "Zip")
PHONE_LABELS = ("Mob", "Mob.", "Mo.", "Ph", "Ph.", "Phone", "Mobile", "M.", "Tel", "Cell", "Contact", "+91")
SHORT_STATES = "M.P. MP U.P. UP (M.P.) (U.P) T.N. H.P. A.P. W.B. M.H. J.K. C.G. (Raj.) India".split()  # noqa: SIM905
JOINTS = (" ", " ", " ", ", ", ", ", ",", " - ", "-", ". ")
LABEL_JOINTS = (" ", " - ", "-", ": ", ":", " :- ")
_WRITABLE = re.compile(r"[A-Za-z][A-Za-z .]{1,17}[a-z]")


@dataclass(frozen=True)
class Fragments:
    offices: Sequence[str]
    areas: Sequence[str]  # cities, districts and states: few, and often written
    postcodes: Sequence[str]

    def words(self, rng: Random) -> str:
        """With no digits."""
        kind = rng.random()
        if kind < 0.3:
            text = self._name(rng)
        elif kind < 0.5:
            text = f"{self._name(rng)} {one_of(AFTER, rng)}"
        elif kind < 0.7:
            text = f"{one_of(BEFORE, rng)} {self._name(rng)}"
        elif kind < 0.8:
            text = f"{one_of(PEOPLE, rng)} {one_of(PEOPLE, rng)}"
        elif kind < 0.88:
            text = f"{self._name(rng)}{one_of(JOINTS, rng)}{one_of(SHORT_STATES, rng)}"
        else:
            text = f"{self._name(rng)}{one_of(JOINTS, rng)}{self._name(rng)}"
        return text[:26].strip()

    def code(self, rng: Random) -> str:
        """Half are not listed, so that the network reads digits and does not guess them."""
        code = one_of(self.postcodes, rng) if rng.random() < 0.5 else digits(one_of((5, 6, 6), rng), rng)
        return f"{code[:3]}{one_of('   -', rng)}{code[3:]}" if rng.random() < 0.22 else code

    def number(self, rng: Random) -> tuple[str, str]:
        """A number, and the words that stand before it, if any."""
        kind = rng.random()
        if kind < 0.36:
            return self.words(rng)[:18].strip() + one_of(JOINTS, rng), self.code(rng)
        if kind < 0.52:
            return one_of(CODE_LABELS, rng) + one_of(LABEL_JOINTS, rng), self.code(rng)
        if kind < 0.7:
            return "", self.code(rng)
        if kind < 0.84:
            phone = digits(5, rng) + one_of(("", "", "", " ", "-"), rng) + digits(5, rng)
            return one_of(PHONE_LABELS, rng) + one_of(LABEL_JOINTS, rng) if rng.random() < 0.6 else "", phone
        house = digits(int(rng.integers(1, 4)), rng)
        tail = one_of(("", "", f"/{digits(2, rng)}", f"-{one_of('ABCD', rng)}", "th", "/A"), rng)
        return (one_of(NUMBERED, rng) if rng.random() < 0.6 else self._name(rng)) + one_of(
            " -", rng
        ), house + tail

    def fragment(self, rng: Random) -> str:
        if rng.random() < 0.45:
            return self.words(rng)
        before, number = self.number(rng)
        after = one_of(JOINTS, rng) + self.words(rng) if not before and rng.random() < 0.5 else ""
        return (before + number + after)[:28].strip()

    def _name(self, rng: Random) -> str:
        kind = rng.random()
        if kind < 0.07:
            return "".join(rng.choice(list(string.ascii_lowercase), rng.integers(3, 9))).title()
        name = one_of(self.areas if kind < 0.35 else self.offices, rng)
        if rng.random() < 0.15:
            at = int(rng.integers(len(name)))
            name = (
                name[:at] + one_of(string.ascii_lowercase, rng) + name[at + int(rng.integers(2)) :]
            ).title()
        return name


def digits(count: int, rng: Random) -> str:
    """With more zeros than chance, as codes have."""
    return "".join(one_of("000112344567899", rng) for _ in range(count))


def any_number(rng: Random) -> str:
    """A code, a house number or a phone number."""
    number = digits(one_of((6, 6, 6, 6, 5, 5, 1, 2, 3, 10), rng), rng)
    return f"{number[:3]} {number[3:]}" if len(number) == 6 and rng.random() < 0.22 else number


def cased(text: str, capitals: float, rng: Random) -> str:
    kind = rng.random()
    return text.upper() if kind < capitals else text.lower() if kind > 0.95 else text


def indian_wording() -> Fragments:
    india = bundled_directory(INDIA)
    kinds = zip(india.name, india.kind.tolist(), strict=True)
    offices = [name for name, kind in kinds for _ in range(1 if kind == Kind.BRANCH else 3)]
    heads = [india.name[row] for row in np.flatnonzero(india.kind == Kind.HEAD).tolist()]
    areas = [*sorted({*india.districts, *heads}), *list(india.states) * 8]
    return Fragments(
        list(filter(_WRITABLE.fullmatch, offices)), list(filter(_WRITABLE.fullmatch, areas)), india.postcodes
    )
