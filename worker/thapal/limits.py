"""What a scan may be. Past any of the sizes, Thapal answers `too_large` without decoding it."""

# What an image can show, the default first. Messages and flags know these without importing recognition.
LAYOUTS = ("name", "address", "postcode", "piece")

# Holds a phone's photo as its camera saves it. In base64 it still fits RabbitMQ 4's 16 MiB message.
MAX_BYTES = 10 * 1024 * 1024

# A 50-megapixel photo (8192 by 6144), or a C4 envelope at 600 dpi. Pages count together.
MAX_PIXELS = 52_000_000

# Over a metre at 600 dpi, and within the 16-bit coordinates that OpenCV warps with.
MAX_SIDE = 30_000

# A sorter sends the front of a piece, and at most its back and a thumbnail besides.
MAX_PAGES = 8
