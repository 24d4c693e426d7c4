"""The strike network: its layers, its training, and its export to ONNX."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import onnx
import torch
from onnx import helper, numpy_helper
from torch import nn
from torch.nn.utils.fusion import fuse_conv_bn_eval

from thapal.arrays import Floats, Grey
from thapal.image.marks.strikes import CHANNELS, NETWORK_FORMAT, ROWS, STEP, strip_of
from thapal.training.plan import Progress
from thapal.training.strikes.lines import StockWord, struck_line
from thapal.training.synthesis.strokes import Random

BATCH, PASSES, LEARNING_RATE = 32, 4, 6e-3
WIDEST_STRIP = 640
FALSE_STRIKE_COST = 1.5  # against 1 for a missed one; far more mail is plain than struck
OPSET, IR_VERSION = 17, 8


class StrikeExample(NamedTuple):
    strip: Grey
    labels: Floats  # for each of the network's answers


def example_from(stock: Sequence[StockWord], rng: Random) -> StrikeExample:
    while True:
        grey, labels = struck_line(stock, rng)
        strip = strip_of(grey, headline=rng.random() < 0.25)  # `is_struck` meets words cleaned either way
        if strip is not None and 4 * STEP <= strip.shape[2] <= WIDEST_STRIP:
            answers = strip.shape[2] // STEP
            return StrikeExample(
                strip, labels[((np.arange(answers) + 0.5) / answers * len(labels)).astype(int)]
            )


def fit(examples: Sequence[StrikeExample], progress: Progress) -> bytes:
    torch.manual_seed(0)
    rng, network = np.random.default_rng(0), _network().to(memory_format=torch.channels_last)  # type: ignore[call-overload]
    steps = PASSES * (len(examples) // BATCH)
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.02)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, LEARNING_RATE, total_steps=steps, pct_start=0.1)
    widths = np.array([len(example.labels) for example in examples])
    for _ in range(PASSES):
        order = np.argsort(widths * rng.uniform(0.95, 1.05, len(widths)))[: steps // PASSES * BATCH]
        for batch in rng.permutation(order.reshape(-1, BATCH)):
            strips, labels = _padded([examples[index] for index in batch])
            known = ~labels.isnan()
            loss = nn.functional.binary_cross_entropy_with_logits(
                network(strips)[:, 0, 0][known],
                labels[known],
                1 + (FALSE_STRIKE_COST - 1) * (1 - labels[known]),
            )
            optimiser.zero_grad()
            loss.backward()
            optimiser.step()
            schedule.step()
            progress("Strikes", schedule.last_epoch, steps, f"loss {loss.item():.3f}")
    return _exported(network.eval())


def _network() -> nn.Sequential:
    convolutions = [
        nn.Conv2d(CHANNELS, 8, 4, stride=2, padding=1),
        nn.Conv2d(8, 16, 3, stride=2, padding=1),
        nn.Conv2d(16, 24, 3, stride=(2, 1), padding=1),
        nn.Conv2d(24, 32, (ROWS // 8, 3), padding=(0, 1)),
        *(nn.Conv2d(32, 32, (1, 3), padding=(0, reach), dilation=(1, reach)) for reach in (2, 4, 8)),
    ]
    layers = [(layer, nn.BatchNorm2d(layer.out_channels), nn.ReLU()) for layer in convolutions]
    return nn.Sequential(*(part for layer in layers for part in layer), nn.Conv2d(32, 1, 1))


def _padded(examples: Sequence[StrikeExample]) -> tuple[torch.Tensor, torch.Tensor]:
    answers = max(len(example.labels) for example in examples)
    strips = np.zeros((len(examples), CHANNELS, ROWS, answers * STEP), np.float32)
    labels = np.full((len(examples), answers), np.nan, np.float32)
    for row, (strip, own) in enumerate(examples):
        strips[row, :, :, : strip.shape[2]], labels[row, : len(own)] = strip, own
    return torch.from_numpy(strips / 255).contiguous(memory_format=torch.channels_last), torch.from_numpy(
        labels
    )


def _exported(network: nn.Sequential) -> bytes:
    *layers, head = network
    fused = [fuse_conv_bn_eval(*pair) for pair in zip(layers[::3], layers[1::3], strict=True)]  # type: ignore[type-var, arg-type]
    nodes, constants = [helper.make_node("Cast", ["strip"], ["in0"], to=onnx.TensorProto.FLOAT)], []
    for number, layer in enumerate([*fused, head]):
        assert isinstance(layer, nn.Conv2d) and layer.bias is not None
        weights = layer.weight.detach().numpy() / (1 if number else 255)
        constants += [
            numpy_helper.from_array(np.ascontiguousarray(weights, np.float32), f"weights{number}"),
            numpy_helper.from_array(layer.bias.detach().numpy(), f"bias{number}"),
        ]
        inputs = [f"{name}{number}" for name in ("in", "weights", "bias")]
        shape = {"strides": layer.stride, "pads": 2 * layer.padding, "dilations": layer.dilation}
        nodes.append(helper.make_node("Conv", inputs, [f"out{number}"], **shape))  # type: ignore[arg-type]
        if layer is not head:
            nodes.append(helper.make_node("Relu", [f"out{number}"], [f"in{number + 1}"]))
    strip = helper.make_tensor_value_info("strip", onnx.TensorProto.UINT8, (1, CHANNELS, ROWS, "width"))
    result = helper.make_tensor_value_info(f"out{len(fused)}", onnx.TensorProto.FLOAT, (1, 1, 1, "answers"))
    graph = helper.make_graph(nodes, "strikes", [strip], [result], constants)
    model = helper.make_model(graph, opset_imports=[helper.make_opsetid("", OPSET)], ir_version=IR_VERSION)
    helper.set_model_props(model, {"format": NETWORK_FORMAT})
    return bytes(model.SerializeToString())
