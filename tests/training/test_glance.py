import numpy as np
import onnxruntime
import pytest

from tests.support.needs import need_module
from thapal.engines.lines import GLANCE, bundled_networks
from thapal.training.glance.pages import Inks, composed, photographed
from thapal.training.lines.wording import Fragments
from thapal.training.lines.writers import WrittenLines
from thapal.training.synthesis.latin_hands import by_copybook


@pytest.fixture(scope="module")
def inks():
    rng, wording = np.random.default_rng(0), Fragments(["Omalur", "Karaikudi"], ["Salem"], ["636455"])
    lines = [WrittenLines(wording.fragment, by_copybook)(rng) for _ in range(12)]
    return Inks(lines, [ink._replace(printed=True) for ink in lines])


def test_the_bundled_glance_finds_lines_where_the_generator_marks_them(inks):
    rng, on_a_core = np.random.default_rng(1), []
    for grey, cores in (photographed(*composed(inks, rng), rng) for _ in range(12)):
        knots = [knot for blob in bundled_networks().glance(grey, 1.0) for knot in blob.points[1:-1]]
        on_a_core += [cores[y, x] > 127 for x, y in np.clip(knots, 0, len(cores) - 1).round().astype(int)]
    assert sum(on_a_core) > 0.8 * len(on_a_core) > 30


@pytest.mark.slow
def test_the_exported_graph_answers_as_the_trained_network_does(inks):
    torch = need_module("torch")
    from thapal.training.glance.bundled import model_of
    from thapal.training.glance.fitting import fit

    losses, rng = [], np.random.default_rng(2)
    network = fit(inks, 20, lambda _, loss: losses.append(loss))
    assert len(losses) == 20
    page = ~photographed(*composed(inks, rng), rng)[0][None, None]
    graph = model_of(network, inks, []).part(GLANCE)["graph"].tobytes()
    (exported,) = onnxruntime.InferenceSession(graph).run(None, {"darkness": page})
    trained = network(torch.from_numpy(page) / 255).sigmoid().detach().numpy()
    assert np.corrcoef(exported.ravel(), trained.ravel())[0, 1] > 0.97
