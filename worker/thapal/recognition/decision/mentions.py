"""What the names in an address say of each cell.

Nearly every word of a street or a person is also some village, and a street may be named for any city. So a
name counts only as far as it is likelier to be the destination's than to be there in passing.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from thapal.arrays import Floats, Ints
from thapal.image.page.lines import Box
from thapal.lexicon.names import Role
from thapal.recognition.decision.areas import Area, Odds
from thapal.recognition.decision.cells import Cells
from thapal.recognition.decision.codes import Likelihood
from thapal.recognition.evidence import Match, Mention

NO_TOWN_READ = 0.12  # of addresses have no office or city that is both legible and listed
NOR_A_CODE = 0.5  # that share is smaller with no code, as the writer then had to give a place
VILLAGE_IN_PASSING = 2e-5  # the chance that a word in passing is any one office's name, whatever its size
COMMON_IN_PASSING = 3e-4
STATE_IN_PASSING = 3e-4
ABROAD_IN_PASSING = 1e-4
VILLAGE_ALONE = 0.15  # how much less often than a city a village is given with no code, district or state
UNLISTED_LIKENESS = 1.0  # nats a letter: with no directory, a long name may be an unlisted one much like it
LOOSE_NAME = 0.2  # how often a place goes by the name of something wider
BY_ITS_DISTRICT = 0.15  # how often a place outside the city gives the district as if it were the town
SERVING_OFFICE = 0.5  # of the names nearby, the share that are of the office with the same postcode
OUTSKIRTS = 0.03  # how often a place beyond the sorting district of its city goes by that name alone
SAME_ZONE, OTHER_ZONE = 1500.0, 0.5  # for the office that Chennai-28 means, and the city's others
WORD_MODEL_IN_PASSING = 2e-3  # a word model's odds already allow for passing names, but not to this degree
FAINTEST = 0.02  # a mention that gives no cell better odds is left out


class Weighed(NamedTuple):
    """One mention's odds for the cells that it speaks of: as their town, and as something wider."""

    text: str
    box: Box | None
    cells: Ints
    town: Floats  # [each of those]
    wider: Floats
    abroad: float
    rows: Ints  # the offices, and the seats of the cities, that it may name
    row_odds: Floats
    model: str | None = None

    def as_a_town(self, cells: Cells) -> float:
        """Its odds as the town, over all mail."""
        return float(self.town @ cells.weight[self.cells])

    def odds_for(self, cell: int) -> float:
        at = self.cells == cell
        return float((self.town[at] + self.wider[at]).sum())


def of_names(cells: Cells, mentions: Sequence[Weighed], *, coded: bool) -> Likelihood:
    every, without_a_town = np.ones(len(cells)), np.ones(len(cells))
    for mention in mentions:
        every[mention.cells] *= 1 + mention.town + mention.wider
        without_a_town[mention.cells] *= 1 + mention.wider
    if cells.has_directory and not coded:
        towns_alone = np.ones(len(cells))
        for mention in mentions:
            towns_alone[mention.cells] *= 1 + mention.town
        every -= (1 - VILLAGE_ALONE) * (towns_alone - 1) * cells.is_rural
    return Likelihood(every - (1 - NO_TOWN_READ * (1 if coded else NOR_A_CODE)) * without_a_town, 1.0)


def weigh(cells: Cells, mention: Mention) -> Weighed | None:
    (roles, ids, loose), standing, gazetteer = mention.meanings, mention.standing, cells.gazetteer
    namesakes = math.exp(UNLISTED_LIKENESS * max(mention.length - 6, 0) * (not cells.has_directory))
    ratios = mention.ratios / namesakes * np.where(loose, LOOSE_NAME, 1.0)
    order = roles.argsort(kind="stable")
    ids, ratios, ends = ids[order], ratios[order], np.bincount(roles, minlength=len(Role)).cumsum().tolist()
    offices, cities, districts, states, abroad, home = (
        (ids[first:end], ratios[first:end]) for first, end in pairwise([0, *ends])
    )

    size = cells.row_weight[offices[0]] @ offices[1] + cells.city_weight[cities[0]] @ cities[1]
    size += BY_ITS_DISTRICT * (cells.district_weight[districts[0]] @ districts[1])
    in_passing = (
        standing.passing * size
        + (VILLAGE_IN_PASSING * min(standing.passing + 0.06, 0.4) + COMMON_IN_PASSING * standing.common)
        * offices[1].sum()
    )
    in_passing += (
        STATE_IN_PASSING * (states[1].sum() + 30 * home[1].sum()) + ABROAD_IN_PASSING * abroad[1].sum()
    )
    otherwise = 1 + mention.ordinary + in_passing
    if mention.ratios.max() * max(standing.parts) < FAINTEST * otherwise:
        return None

    town, city, wider = list[Odds](), list[Odds](), list[Odds]()
    rows, mail = offices[0], cells.row_weight[offices[0]] * offices[1]
    nearby = standing.nearby * (1 - SERVING_OFFICE)
    if len(rows):
        serving = standing.nearby * SERVING_OFFICE * mail
        town.append(_shared(Area.CELL, cells.of_row[rows], standing.office * mail, cells.weight))
        town.append(_shared(Area.POSTCODE, gazetteer.postcode[rows], serving, cells.postcode_weight))
        wider.append(_shared(Area.DISTRICT, gazetteer.district[rows], nearby * mail, cells.district_weight))
    seats, city_mail = gazetteer.city_seat[cities[0]], cells.city_weight[cities[0]] * cities[1]
    if len(seats):
        city.append((Area.CITY, cities[0], standing.city * cities[1]))
        wider.append(
            _shared(Area.DISTRICT, gazetteer.district[seats], nearby * city_mail, cells.district_weight)
        )
    if len(districts[0]):
        wider.append((Area.DISTRICT, districts[0], standing.district * districts[1]))
    if len(states[0]):
        wider.append((Area.STATE, states[0], standing.state * states[1]))
    named, (as_town, as_city, as_wider) = cells.areas.summed(town, city, wider)
    if city:
        as_city *= np.where(cells.on_the_outskirts[named], OUTSKIRTS, 1.0)
        if mention.zone is not None:
            as_city *= np.where(cells.zone[named] == mention.zone, SAME_ZONE, OTHER_ZONE)
    return Weighed(
        mention.text,
        mention.box,
        named,
        (as_town + as_city) / otherwise,
        as_wider / otherwise,
        float(standing.state * abroad[1].sum() / otherwise),
        np.concatenate([rows, seats]),
        np.concatenate([standing.office * mail, standing.city * city_mail]) / otherwise,
    )


def weigh_matches(cells: Cells, matches: Sequence[Match], *, planned: bool) -> Weighed:
    """A word model's choice among the lexicon's own names. It has weighed their surroundings already."""
    gazetteer, town = cells.gazetteer, np.zeros(len(cells))
    odds = np.exp([match.log_odds for match in matches])
    odds *= NO_TOWN_READ / (1 + WORD_MODEL_IN_PASSING * odds.sum())
    rows, row_odds = [], []
    for match, share in zip(matches, odds.tolist(), strict=True):
        for row in match.places:
            city, district, route = gazetteer.city[row], gazetteer.district[row], gazetteer.route[row]
            reach = 0.01 * ((cells.district == district) & (district >= 0) & (cells.route == route))
            in_town = ~cells.on_the_outskirts if planned else cells.route == route  # a plan may divide it
            reach[(cells.city == city) & (city >= 0) & in_town] = 1
            reach[cells.of_row[row]] = 1
            town += reach * (share / len(match.places) / (reach @ cells.weight))
            rows.append(row)
            row_odds.append(share / len(match.places))
    best, named = matches[int(odds.argmax())], np.flatnonzero(town)
    by_cell = named, town[named], np.zeros(len(named))
    return Weighed(best.text, best.box, *by_cell, 0.0, np.array(rows), np.array(row_odds), best.model)


def abroad(mentions: Sequence[Weighed]) -> float:
    return math.prod(1 + mention.abroad for mention in mentions)


def _shared(area: Area, ids: Ints, odds: Floats, mail: Floats) -> Odds:
    """Spread over all the mail of each area."""
    return area, ids, odds / np.maximum(mail[ids], 1e-12) if len(mail) else odds
