"""Latin letters, a to z. Case and diacritics are folded, so Jaffna and JAFFNA are one spelling."""

import re
import string
import unicodedata
from collections.abc import Sequence

from thapal.alphabets.cues import Cue

LETTER = re.compile(r"[A-Za-zÀ-ÖØ-öø-\u024f\u1e00-\u1eff\uff21-\uff3a\uff41-\uff5a]")
SAMPLE_LETTER = "A"
HEADLINE = False
FONT = "latin.woff"
FONT_LANGUAGE = None  # a system's Latin fonts are too mixed to learn from
OWN_DIGITS = ""
LOOK_ALIKES = ""  # the line network's are in `recognition/lines/finds.py`

CUE_WORDS = {
    Cue.STREET: """
        Road Nagar Street Colony Rd Marg Main Lane Cross St Salai Chowk Vihar Bazar Bazaar Market Gali
        Enclave Layout Park Gate Society Complex Apartment Apartments Apts Tower Towers Bypass Highway
        Mawatha Avenue Naka Square Circle Chauraha Extension Garden Gardens Plaza Residency Heights Bhavan
        Bhawan Illam Nivas Niwas Villa Trunk Ring Link Bank College School University Hospital Hotel Temple
        Mandir Stores Traders Textiles Medicals Mills Motors Sweets Bakery Enterprises Industries Kumar
        Singh House Hub Mall Dairy Bagh Ganj Puram Pura Peth Wadi Mohalla Kunj Path Chawl Compound Sons
    """,
    Cue.TITLE: """
        Near Mr Mrs Opp Shri Dr Smt Behind Ms Miss Opposite Name Thiru Prof Nr Beside Co Wo Landmark Hotel
    """,
    Cue.OFFICE: "PO Post Vill Village VPO Post_Office Gram At_Post BO SO HO RS GPO Cantt",
    Cue.CITY: "City Town",
    Cue.TALUK: "Via Teh Tehsil Taluk Tk Tal Taluka Mandal Tahsil Tq Thana",
    Cue.DISTRICT: "Dist District Distt Dt Jila Zila",
    Cue.STATE: "State Pradesh Province",
    Cue.REGION: """
        India Maharashtra Uttar_Pradesh Madhya_Pradesh Tamil_Nadu Bihar Karnataka Gujarat Rajasthan Kerala
        MP UP West_Bengal Andhra_Pradesh Telangana Punjab Haryana Odisha Assam Jharkhand Chhattisgarh
        Uttarakhand Himachal_Pradesh Sri_Lanka
    """,
    Cue.CODE: "Pin Pincode Code Postcode Zip Pin_No Postal_Code",
    Cue.NUMBER: """
        No Mob Ph Phone Mobile Mo Contact Tel Cell Box Flat Plot Sector Ward Room Shop HNo Door Scheme Ref
        ID Rs
    """,
    Cue.ORDER: """
        Order Invoice AWB Weight Date GSTIN Product Qty Total COD HSN SKU Amount Prepaid Tracking Price
        Origin Dimensions Quantity Description Helpline Surface Hub Post_Card
        Postale Tarjeta Published Inland_Letter Aerogramme
    """,
    Cue.FIELD: "Address Add",
    Cue.TO: """
        To Ship_To Deliver_To Consignee Delivery_Address Shipping_Address Receiver Recipient
        Delivery_Pincode Customer_Address Addressee Shipped_To Send_To
        Shipping_To Delivery_To Consignee_Details Buyer_Details
    """,
    Cue.FROM: """
        From Sender Sold_By Return_Address If_Undelivered Return_To Shipped_By Seller Shipper Consignor
        If_Not_Delivered Ship_From Pickup_Address Sent_By Regd_Office Registered_Office Senders
        Dispatched_By Returns Billing_Address Bill_To
        Return_Code Return_Pin Pickup_And_Return Seller_Details
    """,
    Cue.PLAIN: """
        Sharma Patel Gupta Khan Yadav Devi Reddy Jain Shah Rao Verma Krishna Gandhi Nehru Shanti Ram Raj Sai
        Sri Shree Lakshmi Laxmi Ganesh Shiv Suresh Ramesh Rahul Amit Anil Sunil Vijay Ajay Sanjay Priya
        Pooja Anita Mohan Mishra Pandey Kumari Prasad Lal Kaur Indira Rajiv Shivaji Subhash Ashok Anna
        Station Railway Bus Stand Floor Block Phase Building Office Police Central Industrial Area Estate
        New Old East West North South Limited Private Ltd Pvt Company Department Manager Principal Director
        Secretary Government Govt Public General National Indian Speed Registered Courier Express Delivery
        Please Only Book Card Mail The And For With Dear Your You
    """,
}

UNITS = tuple(string.ascii_lowercase)

# Letters that Unicode does not split into a base and a diacritic.
_PLAIN = str.maketrans(
    {"æ": "ae", "œ": "oe", "ø": "o", "đ": "d", "ð": "d", "ħ": "h", "ı": "i", "ł": "l", "þ": "th"}
)
_DIACRITIC = re.compile(r"[\u02b9-\u036f]")  # with the modifier letters that stand for apostrophes

SOUNDS: dict[str, str] = {}  # directories are in these letters already


def repair(text: str) -> str:
    return text


def to_units(text: str) -> list[str]:
    folded = unicodedata.normalize("NFKD", text).casefold()
    return list(_DIACRITIC.sub("", folded).translate(_PLAIN))


def from_units(units: Sequence[str]) -> str:
    return "".join(units)
