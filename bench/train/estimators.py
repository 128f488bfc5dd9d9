"""The peers' learners, set as Flightcast's are. Each set-up takes the number of threads and of features."""

import math

from lightgbm import LGBMClassifier
from sklearn.ensemble import HistGradientBoostingClassifier, RandomForestClassifier
from xgboost import XGBClassifier, XGBRFClassifier

# The share of distinct rows in a bootstrap; LightGBM and XGBoost draw without replacement.
BOOTSTRAP_SHARE = 0.632


def lightgbm_boosting(**extra):
    return lambda threads, _: LGBMClassifier(
        max_bin=255,
        min_child_samples=1,
        min_child_weight=1,
        reg_lambda=1,
        n_jobs=threads,
        verbose=-1,
        **extra,
    )


def lightgbm_forest(**extra):
    return lambda threads, width: LGBMClassifier(
        boosting_type="rf",
        max_bin=32,
        min_child_samples=1,
        subsample=BOOTSTRAP_SHARE,
        subsample_freq=1,
        feature_fraction_bynode=math.ceil(math.sqrt(width)) / width,
        n_jobs=threads,
        verbose=-1,
        **extra,
    )


SET_UPS = {
    "xgboost": {
        "LightGBM by column": lightgbm_boosting(force_col_wise=True),
        "LightGBM by row": lightgbm_boosting(force_row_wise=True),
        "LightGBM quantised": lightgbm_boosting(use_quantized_grad=True, num_grad_quant_bins=16),
        "XGBoost": lambda threads, _: XGBClassifier(max_bin=255, learning_rate=0.1, n_jobs=threads),
        "scikit-learn": lambda *_: HistGradientBoostingClassifier(
            max_leaf_nodes=None, min_samples_leaf=1, l2_regularization=1, early_stopping=False
        ),
    },
    "randomforest": {
        "LightGBM by column": lightgbm_forest(force_col_wise=True),
        "LightGBM by row": lightgbm_forest(force_row_wise=True),
        "XGBoost": lambda threads, width: XGBRFClassifier(
            max_bin=32,
            min_child_weight=0.2,
            subsample=BOOTSTRAP_SHARE,
            colsample_bynode=math.ceil(math.sqrt(width)) / width,
            n_jobs=threads,
        ),
        "scikit-learn": lambda threads, _: RandomForestClassifier(n_jobs=threads),
    },
}


def parameters_of(estimator, point):
    """A grid point of Flightcast's in the estimator's own words."""
    count = "max_iter" if isinstance(estimator, HistGradientBoostingClassifier) else "n_estimators"
    parameters = {count: point.get("numTrees") or point["maxIter"], "max_depth": point["maxDepth"]}
    if isinstance(estimator, LGBMClassifier):
        parameters["num_leaves"] = 2 ** point["maxDepth"]
    return parameters
