"""The verdict on whole addresses: one posterior over the country's postcodes, summed by route."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from thapal.arrays import Floats
from thapal.lexicon import Lexicon
from thapal.lexicon.gazetteer import OUTSIDE
from thapal.recognition.decision.cells import Cells
from thapal.recognition.decision.mentions import NO_TOWN_READ, Weighed
from thapal.recognition.decision.posterior import Chances, Posterior, Routes
from thapal.recognition.decision.verdicts import KNOWN_ODDS, LISTED_CANDIDATES, rounded, short_of
from thapal.recognition.evidence import Address, Factor
from thapal.verdict import Candidate, Cause, Destination, Reason, Verdict

FAINTEST_CANDIDATE = 1e-4
FAINT = 30.0  # a likelihood ratio that stray marks reach for some place
SURE_POSTCODE = 0.9  # of the route's chance
CODE_SPEAKS, NAMES_SPEAK = 0.6, 0.4  # the chance of its best route, past which each side has an opinion


@dataclass(frozen=True, eq=False)
class AddressChoice:
    """Each address on the scan is weighed apart, so one that is clear cannot speak for one that is not."""

    lexicon: Lexicon
    cells: Cells
    posteriors: Sequence[Posterior]

    @classmethod
    def of(cls, lexicon: Lexicon, cells: Cells, addresses: Sequence[Address], hint: str) -> "AddressChoice":
        return cls(
            lexicon, cells, [Posterior.of(cells, a, hint, planned=lexicon.is_planned) for a in addresses]
        )

    @cached_property
    def leading(self) -> Posterior:
        return max(self.posteriors, key=lambda posterior: posterior.address.share)

    @cached_property
    def chances(self) -> Chances:
        shares = [posterior.address.share for posterior in self.posteriors]
        cells, unlisted, abroad = (
            sum(share * part for share, part in zip(shares, parts, strict=True))
            for parts in zip(*(posterior.chances for posterior in self.posteriors), strict=True)
        )
        return Chances(np.asarray(cells), unlisted + max(1 - sum(shares), 0.0), abroad)

    @cached_property
    def routes(self) -> Routes:
        return Routes.of(self.cells, self.chances)

    def verdict(self, max_error_rate: float) -> Verdict:
        routes, leading = self.routes, self.leading
        chance = float(routes.chances[routes.best])
        verdict = Verdict(region=self.lexicon.region, postcode_read=leading.postcode_read)
        if routes.outside > 0.5 and not self._conflict():
            return replace(
                verdict, reason=Reason.UNKNOWN_NAME, cause=Cause.OUTSIDE, detail=self._where_else()
            )
        known = leading.strength > KNOWN_ODDS
        order = np.argsort(-routes.chances)[:LISTED_CANDIDATES].tolist()
        likely = [route for route in order if routes.chances[route] > FAINTEST_CANDIDATE or route == order[0]]
        places = [self._destination(route) for route in likely] if leading.strength > 1.5 else []
        candidates = tuple(
            Candidate(
                place.name or place.district or place.route,
                place.postcode,
                place.route,
                rounded(routes.chances[route]),
                place.route_key,
            )
            for route, (place, _) in zip(likely, places, strict=False)
        )
        verdict = replace(verdict, confidence=rounded(chance) if places else 0.0, candidates=candidates)
        if not known or (routes.unknown > 0.5 and len(self.posteriors) == 1):
            return replace(verdict, reason=Reason.UNKNOWN_NAME, detail="no listed town or postcode was found")
        place, mention = places[0]
        box = mention.box if mention else leading.code and leading.code.box
        verdict = replace(verdict, box=box, model=mention.model if mention else None)
        if 1 - chance <= max_error_rate:
            return replace(verdict, place=place)
        if conflict := self._conflict():
            return replace(verdict, reason=Reason.AMBIGUOUS, cause=Cause.CONFLICT, detail=conflict)
        if leading.address.share < 0.9:
            return replace(
                verdict, reason=Reason.AMBIGUOUS, detail="it is not clear which address is the addressee's"
            )
        if (
            mention
            and len(places) > 1
            and places[1][1] is mention
            and candidates[1].confidence > (1 - chance) / 2
            and (candidates[0].name == candidates[1].name or self.lexicon.is_planned)
        ):
            detail = f"{mention.text} is on several routes; a postcode hint can settle it"
            return replace(verdict, reason=Reason.AMBIGUOUS, detail=detail)
        return replace(
            verdict, reason=Reason.LOW_CONFIDENCE, detail=short_of(verdict.confidence, max_error_rate)
        )

    @property
    def rests_on_a_word_model(self) -> bool:
        """Whether a word model's names are all there is. They are calibrated, and can decide alone."""
        leading = self.leading
        if not leading.address.names or leading.address.share < 1 or leading.by_codes.cells.max() > FAINT:
            return False
        others = [mention for mention in leading.mentions if mention.model is None]
        return all(
            m.as_a_town(self.cells) < NO_TOWN_READ and m.wider.max(initial=0) + m.abroad < FAINT
            for m in others
        )

    def factors(self) -> list[Factor]:
        """The code and each name, by how far it alone would move the best route."""
        cells, leading = self.cells, self.leading
        mail = self.chances.cells * (cells.route == self.routes.best)
        mail /= max(mail.sum(), 1e-300)

        def ratio(likelihood: Floats) -> float:
            return float(mail @ likelihood / (cells.weight @ likelihood))

        def likelihood_of(mention: Weighed) -> Floats:
            likelihood = np.full(len(cells), NO_TOWN_READ)
            likelihood[mention.cells] += mention.town + NO_TOWN_READ * mention.wider
            return likelihood

        names = [Factor("name", m.text, ratio(likelihood_of(m))) for m in leading.mentions]
        found = [factor for factor in names if not 0.4 < factor.ratio < 2.5]
        if leading.by_codes.cells.max() > 2:
            found.append(Factor("code", leading.postcode_read or "the hint", ratio(leading.by_codes.cells)))
        return sorted(found, key=lambda factor: -abs(math.log(factor.ratio + 1e-12)))

    def _conflict(self) -> str | None:
        leading = self.leading
        by_code, code_chance = Routes.of(self.cells, leading.codes_alone).leader
        by_names, names_chance = Routes.of(self.cells, leading.names_alone).leader
        if by_code == by_names or code_chance < CODE_SPEAKS or names_chance < NAMES_SPEAK:
            return None
        if self.routes.outside > 0.99 or leading.by_names.cells.max() < KNOWN_ODDS:
            return None
        routes = self.cells.gazetteer.routes
        one, other = (
            "another region" if route == OUTSIDE else f"route {routes[route]}"
            for route in (by_code, by_names)
        )
        return f"the postcode is of {one}, but the names are of {other}"

    def _where_else(self) -> str:
        if self.chances.abroad > 0.25:
            return "the piece is for another country"
        cell = int(np.argmax(self.chances.cells * (self.cells.route == OUTSIDE)))
        state = self.cells.state[cell]
        where = self.cells.gazetteer.states[state] if state >= 0 else "a place"
        return f"the piece is for {where}, outside this region"

    def _destination(self, route: int) -> tuple[Destination, Weighed | None]:
        """A field is given only if it is known. The mention is the one that names the place."""
        cells, gazetteer = self.cells, self.cells.gazetteer
        on_route = np.flatnonzero(cells.route == route)
        chances = self.chances.cells[on_route] / max(self.routes.chances[route], 1e-300)
        best = on_route[chances.argmax()]

        def sure(column: np.ndarray, least: float) -> bool:
            return bool(column[best] >= 0 and chances[column[on_route] == column[best]].sum() >= least)

        row, mention = self._named_row(int(best))
        place = gazetteer.place(int(cells.main_row[best]) if row is None else row)
        coded, named = sure(cells.postcode, SURE_POSTCODE), row is not None
        postcode = place.postcode if row is not None and row < len(gazetteer.listed) else None
        if coded and not (postcode and cells.postcode[best] == gazetteer.postcode[row]):
            postcode = gazetteer.place(int(cells.main_row[best])).postcode
        name, name_en = (place.name, place.name_en) if named or coded else (None, None)
        district = place.district if named or sure(cells.district, SURE_POSTCODE) else None
        state = place.state if sure(cells.state, SURE_POSTCODE) else None
        return Destination(name, name_en, postcode, district, place.route, place.route_key, state), mention

    def _named_row(self, best: int) -> tuple[int | None, Weighed | None]:
        """Of the places that are surely named, one of the lexicon's own comes first, then the largest."""
        cells, gazetteer, named = self.cells, self.cells.gazetteer, []
        route, city = cells.route.item(best), cells.city.item(best)
        for mention in self.leading.mentions:
            fitting = gazetteer.route[mention.rows] == route
            if not fitting.any():
                continue
            fitting &= (cells.of_row[mention.rows] == best) | (
                (gazetteer.city[mention.rows] == city) & (city >= 0)
            )
            chances = self.chances.cells[mention.cells] * (cells.route[mention.cells] == route)
            as_town = chances @ (mention.town / (0.2 + mention.town + mention.wider))
            if fitting.any() and as_town > 0.4 * self.routes.chances[route]:
                odds = mention.row_odds * fitting * np.where(mention.rows < gazetteer.own, 100, 1)
                row = int(mention.rows[odds.argmax()])
                named.append((row < gazetteer.own, float(cells.row_weight[row]), row, mention))
        if named:
            return max(named, key=lambda one: one[:2])[2:]
        odds, helpful = max(
            ((m.odds_for(best), m) for m in self.leading.mentions),
            key=lambda pair: pair[0],
            default=(0, None),
        )
        return None, helpful if odds > 1 else None
