"""What addresses say around their names, in each script. Model-written; commoner forms are repeated.

Many are unknown to the reader, as many will be on real mail.
"""

_PHRASES = {
    "to": ("To,|To|To:|To -|Ship To:|Receiver", "பெறுநர்|பெறுநர்,|பெறுதல்:", "ਸੇਵਾ ਵਿਖੇ|ਵੱਲ"),
    "from": ("From|From,|From:|Sender|Return to", "அனுப்புநர்|அனுப்புநர்,", "ਵੱਲੋਂ|ਭੇਜਣ ਵਾਲਾ"),
    "title": (
        "Mr.|Mr.|Mrs.|Ms.|Shri|Sh.|Smt.|Dr.|Miss|Er.|Name:|Late|Capt.",
        "திரு.|திரு.|திருமதி|செல்வி|செல்வன்|டாக்டர்|அன்புள்ள",
        "ਸ੍ਰੀ|ਸਰਦਾਰ|ਸ੍ਰੀਮਤੀ|ਬੀਬੀ",
    ),
    "surname": (
        "Kumar|Singh|Sharma|Devi|Khan|Patel|Verma|Gupta|Jain|Rao|Nair|Das|Yadav|Perera|Raj|Ali|Joshi",
        "குமார்|ராஜ்|அம்மாள்|அவர்கள்|பிள்ளை|தேவி",
        "ਸਿੰਘ|ਕੌਰ|ਕੁਮਾਰ|ਗਿੱਲ",
    ),
    "care of": ("S/o|C/o|W/o|D/o", "த/பெ|க/பெ|மேற்பார்வை", "ਪੁੱਤਰ|ਪਤਨੀ"),
    "firm": (
        "Traders|Stores|Textiles|Bank|College|Public School|Hospital|Agencies|Pvt. Ltd.|Medicals|Institute"
        "|Apartment|Residency|House|Bhavan|Heights|Society|University",
        "இல்லம்|கல்லூரி|பள்ளி|வங்கி|ஸ்டோர்ஸ்|நிலையம்|அகம்",
        "ਸਕੂਲ|ਕਾਲਜ|ਨਿਵਾਸ",
    ),
    "house": ("No.|No.|H.No.|Flat No.|Plot|House No.|Ward|Sector|Room|Address:", "எண்|கதவு எண்", "ਮਕਾਨ ਨੰ|ਵਾਰਡ"),
    "street": (
        "Road|Road|Road|Road|Road|Road|Rd.|Rd|Street|Street|St.|Main Road|Nagar|Nagar|Nagar|Colony|Colony"
        "|Marg|Lane|Salai|Bypass|Cross|Gate|Chowk|Bazar|Mawatha|Avenue|Vihar|Highway|Naka|Gali|Square"
        "|Ganj|Path",
        "சாலை|சாலை|சாலை|சாலை|தெரு|தெரு|வீதி|வீதி|ரோடு|ரோடு|நகர்|மெயின் ரோடு|காலனி|ஒழுங்கை|சந்து|பிரதான சாலை|பாதை|ரோட்",
        "ਰੋਡ|ਰੋਡ|ਰੋਡ|ਨਗਰ|ਨਗਰ|ਮਾਰਗ|ਗੇਟ|ਚੌਕ|ਕਲੋਨੀ|ਗਲੀ|ਬਸਤੀ",
    ),
    "near": ("Near|Near|Opp.|Behind|Next to", "", "ਨੇੜੇ|ਸਾਹਮਣੇ"),
    "landmark": (
        "Temple|Bus Stand|Railway Station|Mandir|School|Market|Petrol Pump|Park|Gate",
        "கோவில் அருகில்|பேருந்து நிலையம்|பள்ளி எதிரில்",
        "ਮੰਦਰ|ਗੁਰਦੁਆਰਾ|ਅੱਡਾ",
    ),
    "village": ("Vill.|Village|Gram|At", "கிராமம்:", "ਪਿੰਡ"),
    "post before": (
        "P.O.|P.O.|Post|PO|At Post|V.P.O.|City:|City|Post Office|Vill.",
        "அஞ்சல்:",
        "ਡਾਕਖਾਨਾ|ਪਿੰਡ|ਡਾਕ",
    ),
    "post after": ("P.O.|(P.O.)|Post|(PO)|City|Cantt.", "அஞ்சல்|அஞ்சல்|(அஞ்சல்)|போஸ்ட்|(PO)", "ਸ਼ਹਿਰ"),
    "district before": (
        "Dist.|Dist.|Dist.|Dist|Distt.|District|Dist:|Dt.|Jila",
        "மாவட்டம்:",
        "ਜ਼ਿਲ੍ਹਾ|ਜ਼ਿਲ੍ਹਾ|ਜਿਲਾ",
    ),
    "district after": ("District|District|Dist.|(Dt.)|Dt.|(Dist)", "மாவட்டம்|மாவட்டம்|மாவட்டம்|(மாவட்டம்)|(மா)", "ਜ਼ਿਲ੍ਹਾ"),
    "taluk before": ("Teh.|Tehsil|Via|Tal.", "வழி", "ਤਹਿਸੀਲ"),
    "taluk after": ("Taluk|(Tk)|(Via)", "வட்டம்|தாலுகா|(வழி)", "ਤਹਿਸੀਲ"),
    "state": (
        "Madhya Pradesh|M.P.|(M.P.)|U.P.|(U.P.)|Uttar Pradesh|Tamil Nadu|Tamil Nadu|T.N.|India|India"
        "|Sri Lanka|Maharashtra|Punjab|Kerala|Bihar|Rajasthan|Gujarat|West Bengal|Karnataka|Haryana|(H.P.)"
        "|(Raj.)|(C.G.)|State: Odisha|Tripura|Northern Province|Punjab, India|Bharat",
        "தமிழ்நாடு|தமிழ்நாடு|தமிழ் நாடு|இலங்கை|இந்தியா|வட மாகாணம்|தமிழகம்",
        "ਪੰਜਾਬ|ਪੰਜਾਬ|ਭਾਰਤ|(ਪੰਜਾਬ)",
    ),
    "pin": ("Pin|PIN:|Pin Code|Pincode -|Zip", "பின்கோடு|அ.கு.எண்", "ਪਿੰਨ"),
    "phone": (
        "Ph.|Ph:|Mob.|Mob. No.|Mobile|Phone:|Contact No.|Cell|Mo.|M:|Tel.",
        "செல்:|கைபேசி|அலைபேசி|தொலைபேசி|போன்",
        "ਫੋਨ|ਮੋਬਾਈਲ|ਮੋ.",
    ),
    "remark": (
        "By Speed Post|Registered|Thank you|Urgent|Book Post|Handle with care|Printed matter",
        "பதிவுத் தபால்|நன்றி|அவசரம்",
        "ਧੰਨਵਾਦ|ਜ਼ਰੂਰੀ",
    ),
}
_SCRIPTS = ("latin", "tamil", "gurmukhi")


def phrases(kind: str, script: str) -> list[str]:
    return _PHRASES[kind][_SCRIPTS.index(script)].split("|")
