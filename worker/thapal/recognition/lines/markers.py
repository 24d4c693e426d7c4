"""The English words of an address that are not its place, and what each says of its neighbours.

The lists are model-written. Case, stops and spaces are not read, so PO is also P.O.
"""

from enum import Enum, auto
from functools import cache
from typing import NamedTuple

from thapal.alphabets import alphabet_for
from thapal.lexicon.trie import Trie, build_trie


class Marker(Enum):
    STREET = auto()  # the name before it is of a street, a quarter, a firm or a person
    TITLE = auto()  # the name after it is of a person or a landmark
    OFFICE = auto()  # the name beside it is the village or its post office
    CITY = auto()
    TALUK = auto()  # the name beside it is a larger place nearby
    DISTRICT = auto()
    STATE = auto()
    REGION = auto()  # a state or country: it follows the town, whether or not the lexicon knows it
    CODE = auto()  # the number after it is the postcode
    NUMBER = auto()  # the number after it is not
    ORDER = auto()  # its line is of an order, a courier's routing or the stationery, and not of an address
    FIELD = auto()  # another label of a printed form
    TO = auto()
    FROM = auto()
    PLAIN = auto()  # says nothing, but is far more often itself than the village of that name


# Each marker's share of all the words in addresses, and its words with the commonest first.
_WORDS = {
    Marker.STREET: (0.15, """
        Road Nagar Street Colony Rd Marg Main Lane Cross St Salai Chowk Vihar Bazar Bazaar Market Gali
        Enclave Layout Park Gate Society Complex Apartment Apartments Apts Tower Towers Bypass Highway
        Mawatha Avenue Naka Square Circle Chauraha Extension Garden Gardens Plaza Residency Heights Bhavan
        Bhawan Illam Nivas Niwas Villa Trunk Ring Link Bank College School University Hospital Hotel Temple
        Mandir Stores Traders Textiles Medicals Mills Motors Sweets Bakery Enterprises Industries Kumar
        Singh House Hub Mall Dairy Bagh Ganj Puram Pura Peth Wadi Mohalla Kunj Path Chawl Compound Sons
    """),
    Marker.TITLE: (0.05, """
        Near Mr Mrs Opp Shri Dr Smt Behind Ms Miss Opposite Name Thiru Prof Nr Beside Co Wo Landmark Hotel
    """),
    Marker.OFFICE: (0.04, "PO Post Vill Village VPO Post_Office Gram At_Post BO SO HO RS GPO Cantt"),
    Marker.CITY: (0.01, "City Town"),
    Marker.TALUK: (0.015, "Via Teh Tehsil Taluk Tk Tal Taluka Mandal Tahsil Tq Thana"),
    Marker.DISTRICT: (0.03, "Dist District Distt Dt Jila Zila"),
    Marker.STATE: (0.01, "State Pradesh Province"),
    Marker.REGION: (0.02, """
        India Maharashtra Uttar_Pradesh Madhya_Pradesh Tamil_Nadu Bihar Karnataka Gujarat Rajasthan Kerala
        MP UP West_Bengal Andhra_Pradesh Telangana Punjab Haryana Odisha Assam Jharkhand Chhattisgarh
        Uttarakhand Himachal_Pradesh Sri_Lanka
    """),
    Marker.CODE: (0.03, "Pin Pincode Code Postcode Zip Pin_No Postal_Code"),
    Marker.NUMBER: (0.05, """
        No Mob Ph Phone Mobile Mo Contact Tel Cell Box Flat Plot Sector Ward Room Shop HNo Door Scheme Ref
        ID Rs
    """),
    Marker.ORDER: (0.01, """
        Order Invoice AWB Weight Date GSTIN Product Qty Total COD HSN SKU Amount Prepaid Tracking Price
        Origin Dimensions Quantity Description Helpline Surface Hub Post_Card
        Postale Tarjeta Published Inland_Letter Aerogramme
    """),
    Marker.FIELD: (0.01, "Address Add"),
    Marker.TO: (0.04, """
        To Ship_To Deliver_To Consignee Delivery_Address Shipping_Address Receiver Recipient
        Delivery_Pincode Customer_Address Addressee Shipped_To Send_To
        Shipping_To Delivery_To Consignee_Details Buyer_Details
    """),
    Marker.FROM: (0.015, """
        From Sender Sold_By Return_Address If_Undelivered Return_To Shipped_By Seller Shipper Consignor
        If_Not_Delivered Ship_From Pickup_Address Sent_By Regd_Office Registered_Office Senders
        Dispatched_By Returns Billing_Address Bill_To
        Return_Code Return_Pin Pickup_And_Return Seller_Details
    """),
    Marker.PLAIN: (0.12, """
        Sharma Patel Gupta Khan Yadav Devi Reddy Jain Shah Rao Verma Krishna Gandhi Nehru Shanti Ram Raj Sai
        Sri Shree Lakshmi Laxmi Ganesh Shiv Suresh Ramesh Rahul Amit Anil Sunil Vijay Ajay Sanjay Priya
        Pooja Anita Mohan Mishra Pandey Kumari Prasad Lal Kaur Indira Rajiv Shivaji Subhash Ashok Anna
        Station Railway Bus Stand Floor Block Phase Building Office Police Central Industrial Area Estate
        New Old East West North South Limited Private Ltd Pvt Company Department Manager Principal Director
        Secretary Government Govt Public General National Indian Speed Registered Courier Express Delivery
        Please Only Book Card Mail The And For With Dear Your You
    """),
}  # fmt: skip


class Markers(NamedTuple):
    trie: Trie
    texts: list[str]
    meanings: list[dict[Marker, float]]  # [entry] its share of all words, as each marker that it is


@cache
def markers() -> Markers:
    alphabet, meanings = alphabet_for("latin"), dict[str, dict[Marker, float]]()
    for marker, (share, listed) in _WORDS.items():
        words = listed.lower().replace("_", "").split()
        total = sum(1 / (rank + 3) for rank in range(len(words)))
        for rank, word in enumerate(words):
            meanings.setdefault(word, {})[marker] = share / (rank + 3) / total
    return Markers(
        build_trie([alphabet.spell(word) for word in meanings]), list(meanings), list(meanings.values())
    )
