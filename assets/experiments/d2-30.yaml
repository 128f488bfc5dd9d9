# Needs flight files with the delay causes WEATHER_DELAY and NAS_DELAY.
name: d2-30
description: Late by 30 minutes or more because of weather or air traffic control.
label:
  rule: d2
  thresholdMinutes: 30
  otherDelays: keep # in service, a flight that is late for another reason is a negative
data: { recentDays: 1095, maxRows: 1000000 }
model:
  modelType: xgboost
  hyperparameters:
    maxIter: [150, 300]
    maxDepth: [4, 6]
    stepSize: 0.04
    subsamplingRate: 0.8
    colsampleBytree: 0.5
    minInstancesPerNode: 30
train:
  crossValidation: { numFolds: 3 } # each fold is tested on the days after those it learnt from
  gridSearch: { evaluationMetric: auc }
