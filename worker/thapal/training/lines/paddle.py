"""Takes PP-OCRv6's small detector and recogniser (PaddlePaddle, Apache-2.0) from the `rapidocr` package.

Nothing is trained. Each is changed to take grey bytes, and its weights are stored at half precision. The
recogniser's 18,710 classes are cut down and summed into the line network's, and most of its work is in int8.
"""

from collections.abc import Sequence
from importlib.metadata import PackageNotFoundError, distribution

import cv2
import numpy as np
import onnx
from onnx import helper, numpy_helper

from thapal.arrays import Grey
from thapal.engines.lines import SECOND_OPINION_ROWS as ROWS
from thapal.engines.lines.classes import BLANK, BREAK, CLASSES, OTHER, classes_of
from thapal.errors import DataError
from thapal.model import Part
from thapal.training.lines.pointwise import quantise_pointwise

SOURCE = "PP-OCRv6 small (PaddlePaddle, Apache-2.0), as converted by RapidOCR"
LATIN_CLASSES = 230  # the blank, ASCII, and the accented letters of western Europe come first
OTHER_CLASSES = 200  # the likeliest of the rest stand in for them all


def detector() -> Part:
    return _part(_load("det"))


def recogniser(lines: Sequence[Grey]) -> Part:
    """`lines` are typical ones, dark on light, of any size."""
    model = _load("rec")
    symbols = ["", *model.metadata_props[0].value.splitlines(), " "]
    product = next(node for node in reversed(model.graph.node) if node.op_type == "MatMul")
    bias = next(node for node in reversed(model.graph.node) if node.op_type == "Add")
    stored = {tensor.name: tensor for tensor in model.graph.initializer}
    head = stored[product.input[1]], stored[bias.input[1]]
    commonest = np.argsort(-numpy_helper.to_array(head[1])[LATIN_CLASSES:-1])[:OTHER_CLASSES] + LATIN_CLASSES
    kept = [*range(LATIN_CLASSES), *commonest.tolist(), len(symbols) - 1]
    for tensor in head:
        tensor.CopyFrom(numpy_helper.from_array(numpy_helper.to_array(tensor)[..., kept], tensor.name))
    folding = np.eye(CLASSES, dtype=np.float32)[[_class_of(symbols[index]) for index in kept]]
    model.graph.initializer.append(numpy_helper.from_array(folding, "folding"))
    model.graph.node.append(helper.make_node("MatMul", [model.graph.output[0].name, "folding"], ["chances"]))
    model.graph.output[0].CopyFrom(helper.make_tensor_value_info("chances", onnx.TensorProto.FLOAT, None))
    scaled = (cv2.resize(line, (line.shape[1] * ROWS // len(line), ROWS)) for line in lines)
    quantise_pointwise(model, [np.tile(line / np.float32(127.5) - 1, (1, 3, 1, 1)) for line in scaled])
    return _part(model)


def _class_of(symbol: str) -> int:
    if not symbol:
        return BLANK
    if classes := classes_of(symbol):
        return classes[0]
    return OTHER if symbol.isalnum() else BREAK


def _load(kind: str) -> onnx.ModelProto:
    try:
        path = distribution("rapidocr").locate_file(f"rapidocr/models/PP-OCRv6_{kind}_small.onnx")
        model = onnx.load(str(path))
    except (PackageNotFoundError, OSError) as error:
        raise DataError(
            "the PP-OCRv6 networks come from rapidocr 3.10: pip install rapidocr==3.10.0"
        ) from error
    del model.graph.value_info[:]  # the shapes are about to change
    return model


def _part(model: onnx.ModelProto) -> Part:
    graph = model.graph
    del model.metadata_props[:]
    first_kernel = next(node for node in graph.node if node.op_type == "Conv").input[1]
    added = []
    for tensor in graph.initializer:
        array, name = numpy_helper.to_array(tensor), tensor.name
        if name == first_kernel:
            tensor.CopyFrom(numpy_helper.from_array(array.sum(axis=1, keepdims=True), name))
        elif array.dtype == np.float32 and array.size > 2000:
            tensor.CopyFrom(numpy_helper.from_array(array.astype(np.float16), f"{name}.half"))
            added.append(helper.make_node("Cast", [tensor.name], [name], to=onnx.TensorProto.FLOAT))
    graph.initializer.extend(
        numpy_helper.from_array(np.array(value, np.float32), name)
        for name, value in (("to_unit", 2 / 255), ("one", 1))
    )
    added += [
        helper.make_node("Cast", ["image"], ["shades"], to=onnx.TensorProto.FLOAT),
        helper.make_node("Mul", ["shades", "to_unit"], ["scaled"]),
        helper.make_node("Sub", ["scaled", "one"], [graph.input[0].name]),
    ]
    graph.input[0].CopyFrom(helper.make_tensor_value_info("image", onnx.TensorProto.UINT8, (1, 1, "h", "w")))
    nodes = [*added, *graph.node]
    del graph.node[:]
    graph.node.extend(nodes)
    return {"graph": np.frombuffer(model.SerializeToString(), np.uint8)}
