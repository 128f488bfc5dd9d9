"""The Python peer: FastAPI and LightGBM, scoring ready-made features.

`python peer.py MATRIX SETTINGS` fits the model and writes request bodies, both beside MATRIX.
`uvicorn peer:app`, with PEER_MODEL set, serves it.
"""

import json
import os
import sys
from pathlib import Path

import lightgbm
import numpy as np
from fastapi import FastAPI
from pydantic import BaseModel

app = FastAPI()
booster = lightgbm.Booster(model_file=os.environ["PEER_MODEL"]) if "PEER_MODEL" in os.environ else None


class Row(BaseModel):
    features: list[float | None]


class Answer(BaseModel):
    probability: float


# `async` keeps the call on the event loop, which for so short a call is faster than FastAPI's thread pool.
@app.post("/predict")
async def predict(row: Row) -> Answer:
    features = np.array([row.features], dtype=np.float32)
    return Answer(probability=booster.predict(features, num_threads=1)[0])


def fit(matrix_file: Path, settings: dict) -> None:
    import pandas

    table = pandas.read_parquet(matrix_file)
    columns = table.columns[table.columns.get_loc("asOf") + 1 :]
    development, holdout = table[table.split != "holdout"], table[table.split == "holdout"]
    parameters = {
        "objective": "binary",
        "max_depth": settings["maxDepth"],
        "num_leaves": 2 ** settings["maxDepth"],
        "learning_rate": settings["stepSize"],
        "min_sum_hessian_in_leaf": settings["minInstancesPerNode"],
        "min_data_in_leaf": 1,
        "feature_fraction": settings["colsampleBytree"],
        "bagging_fraction": settings["subsamplingRate"],
        "bagging_freq": 1,
        "lambda_l2": settings["lambda"],
        "verbose": -1,
    }
    rows = lightgbm.Dataset(development[columns].to_numpy(np.float32), development.label)
    lightgbm.train(parameters, rows, settings["maxIter"]).save_model(matrix_file.with_name("peer-model.txt"))
    sample = holdout[columns].sample(settings["requests"], random_state=1)
    matrix_file.with_name("peer-rows.json").write_text(sample.to_json(orient="values", double_precision=4))


if __name__ == "__main__":
    fit(Path(sys.argv[1]), json.loads(sys.argv[2]))
