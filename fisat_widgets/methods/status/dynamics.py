"""A stock through time: its recruits, and its deaths from nature and from several fleets."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fisat_widgets.checks import Floats
from fisat_widgets.methods.status.stocks import Classes, Gears, Lives, standing, steady

# Of Beverton and Holt's curve: a fifth of the unfished spawners give this share of the recruits.
STEEPNESS = 0.8
# The share of a rise in spawners that shows in recruits has this limit, or a stock would die out.
_MOST_RESPONSE = 0.8


@dataclass(frozen=True, eq=False)
class Schedules:
    """What does not depend on the numbers of fish. Females' ages come first, and then the males'.

    The gears have a row for each year.
    """

    classes: Classes
    lives: Lives
    gears: Gears

    @cached_property
    def sizes(self) -> Floats:
        both = [self.lives.sizes(self.classes, of_males=each) for each in (False, True)]
        return np.concatenate(both, axis=1)

    @cached_property
    def by_length(self) -> Floats:
        """Selection, by stock, year, fleet and length."""
        return self.gears.at(self.classes.lengths)

    @cached_property
    def by_age(self) -> Floats:
        """Selection, by stock, year, fleet and age."""
        count, years, fleets, lengths = self.by_length.shape
        found = self.by_length.reshape(count, -1, lengths) @ self.sizes.swapaxes(1, 2)
        return found.reshape(count, years, fleets, -1) + 1e-9

    @cached_property
    def weights(self) -> Floats:
        return self.sizes @ self.classes.lengths**3

    @cached_property
    def eggs(self) -> Floats:
        return (self.sizes[:, : self.classes.ages] @ self.lives.eggs(self.classes)[..., None])[
            ..., 0
        ]

    def spr(self, fishing: Floats) -> Floats:
        """For F by stock, year and age."""
        natural = self.lives.m[:, None, None] + np.zeros(self.classes.ages)
        fished, unfished = (
            (standing(z / self.classes.steps_a_year) * self.eggs[:, None]).sum(axis=-1)
            for z in (natural + fishing[..., : self.classes.ages], natural)
        )
        return fished / unfished


@dataclass(frozen=True, eq=False)
class Past:
    """What happened to each stock, in each year of the data.

    numbers: the mean number during each step, by age.
    f: by fleet.
    fishing: F by age.
    available: the mean biomass that each fleet could catch.
    """

    numbers: Floats
    f: Floats
    fishing: Floats
    available: Floats


def run(schedules: Schedules, f: Floats, recruits: Floats, landed: Floats) -> Past:
    """From a steady stock, through some years before the data, to the end of the last year.

    f: of all the fleets together, in each of those years. The stock starts steady at the first.
    recruits: the strength of those that enter at each step, and before it of each age at the start.
    landed: each fleet's share of the catch in each year of the data.
    """
    classes, weights, eggs = schedules.classes, schedules.weights, schedules.eggs
    ages, steps, count = classes.ages, classes.steps_a_year, max(len(f), len(weights))
    natural, before = schedules.lives.m[:, None] / steps, f.shape[1] - len(landed)
    selection = schedules.by_age[:, 0]

    def shared(numbers: Floats, year: int) -> Floats:
        """Fleets share F by their catch over the biomass that each can catch."""
        rates = landed[max(year - before, 0)] / (selection @ (numbers * weights)[..., None])[..., 0]
        return rates * (f[:, year] / rates.sum(axis=1))[:, None]

    def settled(fishing: Floats) -> Floats:
        deaths = natural + fishing / steps
        return steady(deaths.reshape(-1, 2, ages)).reshape(-1, 2 * ages)

    fishing = np.zeros((count, 2 * ages))
    for _ in range(2):
        fishing = (shared(settled(fishing), 0)[:, None] @ selection)[:, 0]
    numbers = settled(fishing)
    spawners = (numbers[:, :ages] * eggs).sum(axis=1)
    response = (1 - STEEPNESS) / (4 * STEEPNESS) / schedules.spr(fishing[:, None])[:, 0]
    response /= 1 + response / _MOST_RESPONSE
    numbers *= np.tile(recruits[:, ages - 1 :: -1], 2)

    seen = np.empty((count, len(landed) * steps, 2 * ages))
    rates, by_age = [], []
    for year in range(f.shape[1]):
        selection = schedules.by_age[:, max(year - before, 0)]
        rates.append(shared(numbers, year))
        by_age.append((rates[-1][:, None] @ selection)[:, 0])
        deaths = natural + by_age[-1] / steps
        survival = np.exp(-deaths)
        mean = (1 - survival) / deaths
        for step in range(year * steps, (year + 1) * steps):
            if year >= before:
                np.multiply(numbers, mean, out=seen[:, step - before * steps])
            left = numbers * survival
            numbers[:, 1:] = left[:, :-1]
            numbers[:, ages - 1 :: ages] += left[:, ages - 1 :: ages]
            numbers[:, ::ages] = 0
            spawning = (numbers[:, :ages] * eggs).sum(axis=1) / spawners
            born = recruits[:, ages + step] * spawning / (response + (1 - response) * spawning)
            numbers[:, ::ages] = born[:, None]
    by_year = seen.reshape(count, len(landed), steps, -1)
    biomass = by_year.mean(axis=2) * weights[:, None]
    return Past(
        numbers=by_year,
        f=np.stack(rates[before:], axis=1),
        fishing=np.stack(by_age[before:], axis=1),
        available=(schedules.by_age @ biomass[..., None])[..., 0],
    )
