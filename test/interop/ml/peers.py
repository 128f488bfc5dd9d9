"""Answers the ML interop tests with scikit-learn, XGBoost, SciPy and ONNX. The input names a function."""

import base64
import json
import sys

import numpy as np
import onnx
import onnxruntime
import xgboost
from scipy import stats
from scipy.spatial import distance
from sklearn import calibration, decomposition, ensemble, linear_model, metrics, preprocessing, tree


def matrix(values, width):
    return np.array(values, dtype=np.float32).reshape(-1, width)


def peer_of(model_type, settings, seed):
    if model_type == "logisticregression":
        return linear_model.LogisticRegression(C=np.inf, max_iter=settings["maxIter"])
    depth, least = settings["maxDepth"], settings["minInstancesPerNode"]
    common = {"max_depth": depth, "random_state": seed}
    if model_type == "decisiontree":
        return tree.DecisionTreeClassifier(criterion=settings["impurity"], min_samples_leaf=least, **common)
    if model_type == "randomforest":
        return ensemble.RandomForestClassifier(
            settings["numTrees"], min_samples_leaf=least, n_jobs=2, **common
        )
    common |= {
        "n_estimators": settings["maxIter"],
        "learning_rate": settings["stepSize"],
        "subsample": settings["subsamplingRate"],
    }
    if model_type == "gbt":
        return ensemble.GradientBoostingClassifier(min_samples_leaf=least, **common)
    return xgboost.XGBClassifier(
        max_bin=settings["maxBins"],
        min_child_weight=least,
        colsample_bytree=settings["colsampleBytree"],
        reg_alpha=settings["alpha"],
        reg_lambda=settings["lambda"],
        gamma=settings["gamma"],
        n_jobs=2,
        **common,
    )


def holdout_area(model_type, settings, width, train, train_labels, test, test_labels):
    peer = peer_of(model_type, settings, seed=1).fit(matrix(train, width), train_labels)
    return metrics.roc_auc_score(test_labels, peer.predict_proba(matrix(test, width))[:, 1])


def run_graph(graph, inputs, width):
    content = base64.b64decode(graph)
    onnx.checker.check_model(onnx.load_from_string(content), full_check=True)
    outputs = onnxruntime.InferenceSession(content).run(
        ["raw_score", "probability"], {"inputs": matrix(inputs, width)}
    )
    return [output.ravel().tolist() for output in outputs]


def score(labels, probabilities, threshold):
    flagged = np.array(probabilities) >= threshold
    observed, expected = calibration.calibration_curve(labels, probabilities, n_bins=10)
    false_rates, recalls, _ = metrics.roc_curve(labels, probabilities, drop_intermediate=False)
    return {
        "metrics": {
            "accuracy": metrics.accuracy_score(labels, flagged),
            "precision": metrics.precision_score(labels, flagged, zero_division=0),
            "recall": metrics.recall_score(labels, flagged),
            "recallNegative": metrics.recall_score(labels, flagged, pos_label=0),
            "f1": metrics.f1_score(labels, flagged),
            "aucRoc": metrics.roc_auc_score(labels, probabilities),
            "aucPr": metrics.average_precision_score(labels, probabilities),
            "brier": metrics.brier_score_loss(labels, probabilities),
            "logLoss": metrics.log_loss(labels, probabilities),
        },
        "confusion": metrics.confusion_matrix(labels, flagged).ravel().tolist(),
        "curve": {
            "falsePositiveRate": false_rates[1:].tolist(),
            "recall": recalls[1:].tolist(),
            "precision": metrics.precision_recall_curve(labels, probabilities)[0][-2::-1].tolist(),
        },
        "calibration": {"observedRate": observed.tolist(), "meanProbability": expected.tolist()},
    }


def principal_components(values, width, size):
    scaled = preprocessing.scale(matrix(values, width).astype(float))
    pca = decomposition.PCA(size, svd_solver="full").fit(scaled)
    return {
        "components": pca.components_.ravel().tolist(),
        "explainedVariance": pca.explained_variance_ratio_.tolist(),
        "projected": pca.transform(scaled).ravel().tolist(),
    }


def logistic_coefficients(values, width, labels, weights, strength, l1_share):
    peer = linear_model.LogisticRegression(
        C=1 / (strength * sum(weights)) if strength else np.inf,
        l1_ratio=l1_share,
        solver="saga" if l1_share else "newton-cholesky",
        tol=1e-9,
        max_iter=5000,
        random_state=1,
    ).fit(matrix(values, width).astype(float), labels, weights)
    return [*peer.coef_[0].tolist(), float(peer.intercept_[0])]


def explained_booster(values, width, labels, explained_rows):
    rows = matrix(values, width)
    booster = xgboost.train(
        {"objective": "binary:logistic", "max_depth": 8}, xgboost.DMatrix(rows, labels), 40
    )
    return {
        "trees": json.loads(booster.save_raw("json"))["learner"]["gradient_booster"]["model"]["trees"],
        "contributions": booster.predict(xgboost.DMatrix(rows[:explained_rows]), pred_contribs=True).tolist(),
    }


def binned_distances(before, after):
    before, after = before / before.sum(), after / after.sum()
    floored_before, floored_after = (np.where(shares == 0, 1e-4, shares) for shares in (before, after))
    return {
        "psi": float(np.sum((floored_after - floored_before) * np.log(floored_after / floored_before))),
        "jensenShannon": distance.jensenshannon(before, after),
    }


def numeric_drift(reference, current, edges):
    counts = (
        np.bincount(np.digitize(side, edges, right=True), minlength=len(edges) + 1)
        for side in (reference, current)
    )
    return binned_distances(*counts) | {
        "wasserstein": stats.wasserstein_distance(reference, current) / np.std(reference)
    }


def categorical_drift(reference, current):
    categories = sorted({*reference, *current})
    return binned_distances(
        *(np.array([side.count(one) for one in categories]) for side in (reference, current))
    )


if __name__ == "__main__":
    with open(sys.argv[1], encoding="utf-8") as file:
        request = json.load(file)
    print(json.dumps([globals()[request["function"]](**arguments) for arguments in request["calls"]]))
