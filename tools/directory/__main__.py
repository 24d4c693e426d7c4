"""Writes india.npz and sri-lanka.npz. The same sources give the same bytes.

pip install -r tools/directory/requirements.txt
python -m tools.directory
"""

from thapal.lexicon.directory import INDIA, SRI_LANKA, directory_path, save_directory
from tools.directory import india, sri_lanka

for country, build in ((INDIA, india.build), (SRI_LANKA, sri_lanka.build)):
    directory, path = build(), directory_path(country)
    save_directory(directory, path)
    print(
        f"{path.name}: {len(directory):,} rows, {len(directory.postcodes):,} postcodes, "
        f"{len(directory.cities):,} cities, {len(directory.districts)} districts, "
        f"{len(directory.names.texts):,} names, {path.stat().st_size / 1e6:.1f} MB"
    )
