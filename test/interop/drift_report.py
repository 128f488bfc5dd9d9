"""Works out a drift report's statistics from the raw rows, with SciPy and scikit-learn."""

import json
import sys
from pathlib import Path

import numpy as np
from scipy.spatial.distance import jensenshannon
from scipy.special import rel_entr
from scipy.stats import wasserstein_distance
from sklearn.metrics import brier_score_loss, roc_auc_score

SEASON_REACH_DAYS = 21
EMPTY_BIN_SHARE = 1e-4


def shares(bins, count):
    return np.bincount(bins, minlength=count) / len(bins)


def statistics(column, in_season):
    before = np.array(column["history"], dtype=float)[in_season]
    after = np.array(column["window"], dtype=float)
    result = {"missingRate": np.isnan(after).mean(), "referenceMissingRate": np.isnan(before).mean()}
    before, after = before[~np.isnan(before)], after[~np.isnan(after)]
    edges = column.get("edges")
    if edges is None:
        keys = np.union1d(before, after)
    else:
        keys = np.array([*edges, np.inf])
        result["wasserstein"] = wasserstein_distance(before, after) / max(before.std(), 1e-3)
    p, q = (shares(np.searchsorted(keys, values), len(keys)) for values in (before, after))
    result["jensenShannon"] = jensenshannon(p, q)
    p, q = (np.where(side == 0, EMPTY_BIN_SHARE, side) for side in (p, q))
    result["psi"] = (rel_entr(p, q) + rel_entr(q, p)).sum()
    return result


data = json.loads(Path(sys.argv[1]).read_text())
days = np.array(data["historyDays"])
distance = np.maximum(min(data["windowDays"]) - days, days - max(data["windowDays"]))
in_season = (distance > 0) & (distance <= SEASON_REACH_DAYS)
outcomes = np.array(data["outcomes"], dtype=float)
known = ~np.isnan(outcomes)
scores = np.array(data["columns"]["score"]["window"])[known]
report = {
    "columns": {name: statistics(column, in_season) for name, column in data["columns"].items()},
    "aucRoc": roc_auc_score(outcomes[known], scores),
    "brier": brier_score_loss(outcomes[known], scores),
}
print(json.dumps(report))
