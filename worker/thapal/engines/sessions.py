"""Opens the ONNX graph of a model's part."""

import onnxruntime

from thapal.errors import ModelError
from thapal.model import Model


def open_session(model: Model, part: str) -> onnxruntime.InferenceSession:
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1  # a process a core is the unit of scale
    options.enable_mem_pattern = False  # it plans for one shape, and every image has its own
    options.enable_cpu_mem_arena = False  # each network would keep the most that it ever needed
    options.log_severity_level = 4
    graph = model.part(part)["graph"].tobytes()
    try:
        session = onnxruntime.InferenceSession(graph, options, ["CPUExecutionProvider"], enable_fallback=0)
    except Exception as error:  # onnxruntime's errors share no base class
        raise ModelError(f"the network in model {model.version} cannot run: {error}") from error
    session._model_bytes = None  # it keeps the file only to fall back on another provider
    return session
