"""The library's front door: an image in, a verdict out."""

from collections.abc import Sequence
from pathlib import Path

from thapal.engines import DEFAULT_ENGINE, check_engine
from thapal.errors import SettingsError
from thapal.image.sources import ImageSource
from thapal.lexicon import Lexicon, Plan, apply_plan, bundled_lexicon, load_lexicon
from thapal.model import Model
from thapal.recognition.pipeline import Pipeline
from thapal.recognition.problems import problems_of
from thapal.recognition.trace import Trace
from thapal.verdict import Verdict


class Reader:
    """Reads scans against one region's places.

    Give a bundled `region`, a `lexicon` file, or both to name your own region. A sort `plan` gives the places
    other routes. `models` replace the bundled ones: one a script, and one line model.
    A piece is accepted when its chance of a wrong route is at most `max_error_rate`.
    Unless it is given, that is 0.001 for a name and 0.01 for a whole address.
    """

    def __init__(
        self,
        region: str | None = None,
        *,
        lexicon: str | Path | Lexicon | None = None,
        plan: str | Path | Plan | None = None,
        engine: str | None = None,
        models: Sequence[str | Path | Model] = (),
        max_error_rate: float | None = None,
    ) -> None:
        if max_error_rate is not None and not 0 < max_error_rate <= 1:
            raise SettingsError(f"max_error_rate is a share above 0 and up to 1, not {max_error_rate}")
        self.lexicon = _lexicon(region, lexicon)
        if plan is not None:
            self.lexicon = apply_plan(self.lexicon, plan)
        self.region = self.lexicon.region
        files = [models] if isinstance(models, str | Path) else models
        self.pipeline = Pipeline(self.lexicon, check_engine(engine or DEFAULT_ENGINE), files, max_error_rate)
        self.model_versions = self.pipeline.model_versions
        self.problems = problems_of(self.lexicon, self.pipeline.recognisers)

    def read(self, image: ImageSource, *, postcode: str | None = None, layout: str = "name") -> Verdict:
        """Reads an image file, its bytes, a NumPy array or a Pillow image.

        An image that cannot be read gives a rejection, not an error.
        """
        return self.pipeline.read(image, layout, None if postcode is None else str(postcode), Trace())

    def warm_up(self) -> None:
        """Loads every compiled loop, so that the first scan is as quick as the rest."""
        self.pipeline.warm_up()


def _lexicon(region: str | None, lexicon: str | Path | Lexicon | None) -> Lexicon:
    if isinstance(lexicon, Lexicon):
        return lexicon
    if lexicon is not None:
        return load_lexicon(lexicon, region)
    if region is None:
        raise SettingsError("give a region, such as Reader('lk'), or a lexicon file")
    return bundled_lexicon(region)
