"""Spark MLlib in local mode. Starting Spark, caching the rows and a first small fit are not timed."""

import tempfile
import time

import numpy as np
import pandas as pd
from pyspark.ml.classification import RandomForestClassifier
from pyspark.ml.evaluation import MulticlassClassificationEvaluator
from pyspark.ml.functions import array_to_vector
from pyspark.sql import SparkSession


def search_with_spark(rows, labels, points, fold, threads):
    spark = (
        SparkSession.builder.master(f"local[{threads}]")
        .config("spark.driver.memory", "6g")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.driver.bindAddress", "127.0.0.1")
        .config("spark.ui.enabled", "false")
        .config("spark.ui.showConsoleProgress", "false")
        .config("spark.sql.shuffle.partitions", threads)
        .getOrCreate()
    )
    spark.sparkContext.setLogLevel("ERROR")
    # MLlib takes no missing values. One below all others can still be split off.
    filled = np.where(np.isnan(rows), np.nanmin(rows, axis=0) - 1, rows)

    def cached(chosen, file):
        pd.DataFrame({"label": labels[chosen].astype(float), "values": list(filled[chosen])}).to_parquet(file)
        frame = spark.read.parquet(file).select("label", array_to_vector("values").alias("features"))
        frame = frame.repartition(threads).cache()
        frame.count()
        return frame

    try:
        with tempfile.TemporaryDirectory() as folder:
            train, test = (cached(fold[side], f"{folder}/{side}.parquet") for side in ("train", "test"))
            evaluator = MulticlassClassificationEvaluator(metricName="fMeasureByLabel", metricLabel=1)

            def f1_of(point):
                forest = RandomForestClassifier(
                    numTrees=point["numTrees"], maxDepth=point["maxDepth"], maxMemoryInMB=1024
                )
                return evaluator.evaluate(forest.fit(train).transform(test))

            f1_of({"numTrees": 5, "maxDepth": 3})
            started = time.perf_counter()
            best = max(f1_of(point) for point in points)
            return {"seconds": time.perf_counter() - started, "bestF1": best}
    finally:
        spark.stop()
