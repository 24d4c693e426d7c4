"""Writes india.npz and sri-lanka.npz. The same sources give the same bytes.

pip install -r tools/directory/requirements.txt
python -m tools.directory [DATA]
"""

import sys
from functools import partial
from pathlib import Path

from thapal.lexicon.directory import INDIA, SRI_LANKA, directory_path, save_directory
from tools.directory import india, sri_lanka

community_list = Path(sys.argv[1] if sys.argv[1:] else "../shared/data", "places", "lk-three-languages.csv")
if not community_list.is_file():
    sys.exit(f"{community_list} is missing. Give the folder of data sets: python -m tools.directory DATA")

for country, build in ((INDIA, india.build), (SRI_LANKA, partial(sri_lanka.build, community_list))):
    directory, path = build(), directory_path(country)
    save_directory(directory, path)
    print(
        f"{path.name}: {len(directory):,} rows, {len(directory.postcodes):,} postcodes, "
        f"{len(directory.cities):,} cities, {len(directory.districts)} districts, "
        f"{len(directory.names.texts):,} names, {path.stat().st_size / 1e6:.1f} MB"
    )
