"""The research models, for the questions that their users ask."""

import lopsided
import obvious
import research

import jordan_fast as jf

from . import inputs


class _OnModels:
    param_names = ("model",)
    timeout = 600
    number, repeat, rounds = 1, (1, 3, 10.0), 1

    def setup(self, model):
        inputs.require("SparseMatrix")
        self.matrix = research.exact(research.MODELS[model]().renumbered(0))


class ResearchChains(_OnModels):
    params = list(research.MODELS)

    def time_chains_at_zero(self, _):
        _ = jf.jordan_chains(self.matrix, 0).P_left

    def peakmem_chains_at_zero(self, _):
        _ = jf.jordan_chains(self.matrix, 0).P_left


class ResearchStructures(_OnModels):
    params = list(research.BLOCKS)

    def time_structure(self, _):
        jf.jordan_structure(self.matrix)


class ResearchRaces:
    params = ["one", "structure", "less", "lopsided"]
    param_names = ("race",)
    timeout = 1200

    def setup(self, _):
        inputs.require("SparseMatrix")

    def track_slowest(self, race):
        laps = lopsided.laps() if race == "lopsided" else getattr(research, race)()
        return max(ours / theirs for _, ours, theirs in laps)

    track_slowest.unit = "share of the rival's time"


class ObviousLines:
    params = ["numbers", "parameters"]
    param_names = ("race",)
    timeout = 1200

    def setup(self, _):
        inputs.skip_up_to_79f13b4()

    def track_slowest(self, race):
        return max(ours / theirs for _, ours, theirs in getattr(obvious, race)())

    track_slowest.unit = "share of the rival's time"
