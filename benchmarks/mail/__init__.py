"""Made-up Indian mail with its truth, and the benchmarks that read it.

`text` words an address, `ink` writes or prints it, and `scenes` puts it before a camera. Nothing here is
shared with the generator that the models learn from, and no font or writer is one that they have seen.
"""

import os

os.environ.update(OPENBLAS_NUM_THREADS="1", ORT_DISABLE_TELEMETRY="1")  # before numpy and onnxruntime load
