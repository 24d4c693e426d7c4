"""The largest scan Thapal will open. Past any of these it answers `too_large` without decoding."""

# Holds a 12-megapixel photo at top JPEG quality. In base64 it still fits RabbitMQ 4's 16 MiB message.
MAX_BYTES = 10 * 1024 * 1024

# A 12-megapixel photo, a 16-megapixel one or A4 at 400 dpi, with room to spare. Pages count together.
MAX_PIXELS = 20_000_000

# A sorter sends the front of a piece, and at most its back and a thumbnail besides.
MAX_PAGES = 8
