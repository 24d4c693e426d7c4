"""The stock words of Indian addresses. All are model-written, and the people and firms are invented."""


def _listed(text: str) -> tuple[str, ...]:
    return tuple(item.strip() for item in text.split(","))


# Many names of people and streets are also names of post offices, as on real mail.
WOMEN = _listed("Aarti, Anjali, Divya, Jyoti, Kavita, Lakshmi, Meena, Nisha, Pooja, Priya, Rekha, Shanti")
MEN = _listed("""
    Abdul, Ajay, Amit, Anand, Anil, Arjun, Ashok, Bharat, Deepak, Farhan, Ganesh, Gopal, Gurpreet, Harish,
    Imran, Krishna, Mahesh, Manoj, Mohan, Prakash, Rahul, Rajesh, Sagar, Salim, Sanjay, Thomas, Vijay""")
SURNAMES = _listed("""
    Agarwal, Ansari, Banerjee, Bhatt, Chauhan, Das, Desai, Devi, Dubey, Gill, Gupta, Iyer, Jain, Joshi,
    Kapoor, Khan, Khanna, Kulkarni, Kumar, Mandal, Mehta, Mishra, Nair, Pal, Pandey, Patel, Patil, Puri,
    Rao, Rathore, Reddy, Sahu, Shah, Sharma, Singh, Solanki, Tiwari, Verma, Yadav""")
TITLES = {WOMEN: _listed("Mrs., Smt., Ms., Dr."), MEN: _listed("Mr., Shri, Sh., Dr.")}
STREET_NAMES = _listed("""
    Gandhi, Nehru, Subhash, Patel, Shastri, Tilak, Azad, Ambedkar, Shivaji, Indira, Rajendra, Ram, Shiv,
    Ganga, Vijay, Ashok, Laxmi, Saket, Sadar, Station, Temple, College, Hospital, Mill, Canal, Green,
    Model, M.G.""")
STREETS = _listed("Road, Rd, Marg, Street, Gali, Lane, Chowk, Bazar, Main Road")
QUARTERS = _listed("Nagar, Nagar, Colony, Colony, Vihar, Park, Enclave, Ganj, Layout, Society, Bagh")
BUILDINGS = _listed("Apartment, Apts, Residency, Tower, Niwas, Bhawan, Complex, Heights, Plaza")
LANDMARKS = _listed("""
    Bus Stand, Hanuman Mandir, Water Tank, Railway Station, Govt. School, Petrol Pump, Post Office,
    Jama Masjid, City Hospital, Police Chowki, Punjab Bank, Bombay Bakery, Madras Cafe, Mysore Silks""")
TRADES = _listed("Traders, Enterprises, Textiles, Medicals, Agencies, Electronics, Exports, Pvt Ltd, & Sons")
VILLAGE_STARTS = _listed("Bhik, Chhit, Dhan, Gok, Jhal, Kuar, Lakh, Mahu, Nim, Pipl, Sadal, Tikr, Umr")
VILLAGE_ENDS = _listed("akhedi, iyapura, dah, asan, oliya, ewadi, araha, ugaon, etola")

# Old names, and spellings by ear.
OTHER_NAMES = {
    name: tuple(others.split("|"))
    for name, others in (
        pair.split("=")
        for pair in _listed("""
            Bengaluru=Bangalore|Bangalore|Banglore|Bengalore, Mumbai=Bombay, Chennai=Madras,
            Kolkata=Calcutta|Kolkatta, New Delhi=Delhi|Delhi|N. Delhi, Gurugram=Gurgaon|Gurgoan,
            Tiruppur=Tirupur, Pune=Poona, Vadodara=Baroda, Prayagraj=Allahabad, Varanasi=Banaras,
            Mysuru=Mysore, Mangaluru=Mangalore|Manglore, Kochi=Cochin|Ernakulam,
            Thiruvananthapuram=Trivandrum, Kozhikode=Calicut, Thrissur=Trichur,
            Tiruchirappalli=Trichy|Tiruchi, Visakhapatnam=Vizag|Vishakapatnam, Belagavi=Belgaum,
            Hubballi=Hubli, Kalaburagi=Gulbarga, Ballari=Bellary, Puducherry=Pondicherry,
            Thoothukudi=Tuticorin, Ahmedabad=Ahemdabad|Ahmadabad, Hyderabad=Hydrabad,
            Bhubaneswar=Bhubaneshwar, Guwahati=Gauhati, Nashik=Nasik, Jalandhar=Jullundur|Jalandher,
            Shimla=Simla, Navi Mumbai=New Mumbai|Navi-Mumbai, Lucknow=Lukhnow, Ghaziabad=Gaziabad,
            Kollam=Quilon, Alappuzha=Alleppey, Shivamogga=Shimoga, Tumakuru=Tumkur, Vijayapura=Bijapur,
            Rajamahendravaram=Rajahmundry, Bathinda=Bhatinda, Thanjavur=Tanjore, Coimbatore=Coimbatur,
            Dehradun=Dehra Dun, Chhatrapati Sambhajinagar=Aurangabad""")
    )
}
BY_EAR = (
    *(("ee", "i"), ("oo", "u"), ("pur", "poor"), ("w", "v"), ("v", "w"), ("z", "j"), ("th", "t")),
    *(("dh", "d"), ("garh", "gadh"), ("ll", "l"), ("tt", "t"), ("pp", "p"), ("sh", "s"), ("ai", "ay")),
    *(("gaon", "goan"), ("ar", "er"), ("au", "o")),
)
STATE_INITIALS = dict(
    pair.split("=")
    for pair in _listed("""
        Madhya Pradesh=MP, Uttar Pradesh=UP, Andhra Pradesh=AP, Himachal Pradesh=HP, Tamil Nadu=TN,
        West Bengal=WB, Maharashtra=MH, Chhattisgarh=CG, Uttarakhand=UK, Telangana=TS, Jammu & Kashmir=JK,
        Haryana=HR, Rajasthan=Raj, Gujarat=Guj, Punjab=Pb, Karnataka=KA""")
)
MISSPELT_STATES = dict(
    pair.split("=")
    for pair in _listed("""
        Madhya Pradesh=Madhya Pardesh, Uttar Pradesh=Utter Pradesh, Maharashtra=Maharastra,
        Gujarat=Gujrat, Karnataka=Karnatka, Kerala=Kerela, Odisha=Orissa, Rajasthan=Rajsthan,
        Haryana=Hariyana, Punjab=Panjab, Chhattisgarh=Chattisgarh, Telangana=Telengana,
        Tamil Nadu=Tamil Naadu, Uttarakhand=Uttaranchal, Andhra Pradesh=Andra Pradesh,
        West Bengal=W. Bengal, Jharkhand=Jharkand""")
)
CODE_HEADINGS = _listed("PIN, Pin, PIN -, Pin-, Pincode:, Pin code -, PIN CODE, Pin No., P.C.")
PHONE_HEADINGS = _listed("Mob., Mob -, Ph:, Ph., M., Mo., Mobile No., Contact:, +91, , ")
