"""Times the peers for index.js. Each line of stdin calls a method of Peers, and is answered on stdout."""

import json
import os
import sys
import time
from importlib.metadata import version

import numpy as np
import pyarrow.parquet
from estimators import SET_UPS, parameters_of
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import GridSearchCV
from spark import search_with_spark
from threadpoolctl import threadpool_info


class Peers:
    def load(self, parquet_file, copy_file):
        table = pyarrow.parquet.read_table(parquet_file)
        names = table.column_names[table.column_names.index("asOf") + 1 :]
        columns = np.array([table[name].to_numpy() for name in ["label", *names]], dtype=np.float32)
        columns.tofile(copy_file)
        self.labels, self.rows = columns[0].astype(int), np.ascontiguousarray(columns[1:].T)
        self.development = int((table["split"].to_numpy() == "development").sum())
        return {"names": names, "rowCount": table.num_rows, "developmentRows": self.development}

    def describe(self):
        return {
            "versions": {name: version(name) for name in ("lightgbm", "scikit-learn", "pyspark")}
            | {"xgboost": sys.modules["xgboost"].__version__},
            "threadPools": [f"{pool['prefix']}: {pool['num_threads']}" for pool in threadpool_info()],
        }

    def set_ups(self, model_type):
        return list(SET_UPS[model_type])

    def fit(self, set_up, point, threads):
        estimator = SET_UPS["xgboost"][set_up](threads, self.rows.shape[1])
        estimator.set_params(**parameters_of(estimator, point))
        started = time.perf_counter()
        estimator.fit(self.rows[: self.development], self.labels[: self.development])
        seconds = time.perf_counter() - started
        probabilities = estimator.predict_proba(self.rows[self.development :])[:, 1]
        return {"seconds": seconds, "aucRoc": roc_auc_score(self.labels[self.development :], probabilities)}

    def search(self, model_type, set_up, points, folds, threads, processes):
        estimator = SET_UPS[model_type][set_up](threads // processes, self.rows.shape[1])
        grid = [
            {name: [value] for name, value in parameters_of(estimator, point).items()} for point in points
        ]
        used = np.union1d(folds[0]["train"], folds[0]["test"])
        splits = [[np.searchsorted(used, fold[side]) for side in ("train", "test")] for fold in folds]
        search = GridSearchCV(
            estimator, grid, scoring="f1", cv=splits, n_jobs=processes, refit=False, error_score="raise"
        )
        rows, labels = self.rows[used], self.labels[used]
        started = time.perf_counter()
        search.fit(rows, labels)
        return {"seconds": time.perf_counter() - started, "bestF1": search.best_score_}

    def spark(self, points, fold, threads):
        return search_with_spark(self.rows, self.labels, points, fold, threads)


if __name__ == "__main__":
    # Whatever the libraries print goes to stderr, and leaves the answers alone.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    peers = Peers()
    for line in sys.stdin:
        request = json.loads(line)
        print(
            json.dumps(getattr(peers, request["method"])(**request["parameters"])), file=answers, flush=True
        )
