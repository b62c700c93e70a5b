"""Seeded choices for random scenarios, and the parts that they share."""

import numpy as np

TUBE = {"outer_diameter": 0.012, "inner_diameter": 0.01, "conductivity": 200}
PLATE = {"thickness": 0.001, "conductivity": 200}


class Dice:
    def __init__(self, seed):
        self.random = np.random.default_rng(seed)

    def pick(self, *options):
        return options[self.random.integers(len(options))]

    def even(self, low, high):
        return float(self.random.uniform(low, high))

    def wide(self, low, high):
        return float(np.exp(self.even(np.log(low), np.log(high))))

    def share(self):
        return self.pick(1, 1, 0.4, "day")

    def rule(self):
        return self.pick(False, {"cool_above": self.even(22, 26), "heat_below": self.even(18, 22)})
