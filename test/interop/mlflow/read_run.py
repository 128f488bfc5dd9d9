"""Prints what MLflow's own client finds of a run."""

import json
import sys
import tempfile
from pathlib import Path

import onnx
from mlflow import MlflowClient

request = json.loads(Path(sys.argv[1]).read_text())
client = MlflowClient(request["trackingUri"])
run_id = request["runId"]
run = client.get_run(run_id)

with tempfile.TemporaryDirectory() as folder:
    onnx.checker.check_model(client.download_artifacts(run_id, "model.onnx", folder))
    summary = Path(client.download_artifacts(run_id, "training_summary.txt", folder)).read_text("utf-8")

found = {
    "experiment": client.get_experiment(run.info.experiment_id).name,
    "status": run.info.status,
    "params": run.data.params,
    "tags": run.data.tags,
    "metrics": run.data.metrics,
    "foldAreas": {point.step: point.value for point in client.get_metric_history(run_id, "cv.fold.aucRoc")},
    "artifacts": [artifact.path for artifact in client.list_artifacts(run_id)],
    "summary": summary,
}
print(json.dumps(found))
