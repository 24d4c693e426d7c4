"""Builds the bundled glance."""

from pathlib import Path
from typing import cast

import numpy as np
import onnx
from torch import Tensor

from thapal.alphabets import alphabet_for
from thapal.engines.lines import GLANCE
from thapal.model import Model
from thapal.training.glance.fitting import fit
from thapal.training.glance.network import CELL, GlanceNetwork
from thapal.training.glance.pages import Inks, composed, photographed
from thapal.training.glance.recipe import inks_to_learn
from thapal.training.lines.wording import indian_wording
from thapal.training.network.graphs import Graph, array_of, quantised
from thapal.training.plan import Progress
from thapal.training.recipes.library import Library

STEPS = 12_000
RANGE_PAGES = 60  # from which the range of each layer's output is taken


def build(library: Library, folder: Path, progress: Progress, steps: int = STEPS) -> Path:
    inks = inks_to_learn(library, indian_wording(), np.random.default_rng(0))
    network = fit(inks, steps, lambda done, loss: progress("Pages", done, steps, f"loss {loss:.3f}"))
    model_of(network, inks, library.sources).save(target := folder / f"{GLANCE}.thapal")
    return target


def model_of(network: GlanceNetwork, inks: Inks, sources: list[str]) -> Model:
    rng = np.random.default_rng(STEPS)
    pages = [255 - photographed(*composed(inks, rng), rng)[0] for _ in range(RANGE_PAGES)]
    part = {"graph": np.frombuffer(quantised(_float_graph(network), pages), np.uint8)}
    return Model(alphabet_for("latin"), {GLANCE: part}, provenance={"sources": sources})


def _float_graph(network: GlanceNetwork) -> onnx.ModelProto:
    graph = Graph("darkness", shape := (1, 1, "height", "width"))
    features = network.features(
        graph.input,
        graph.convolve,
        lambda one, other: graph.add("Add", one, other),
        lambda maps: graph.add("Resize", maps, "", np.array([1, 1, 2, 2], np.float32)),
    )
    head = array_of(network.head.weight), array_of(cast(Tensor, network.head.bias))
    chances = graph.add("Sigmoid", graph.add("Conv", features, *head))
    return graph.model(graph.add("DepthToSpace", chances, blocksize=CELL), shape)
