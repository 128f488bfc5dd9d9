name: benchmark-matrix
description: The rows and features that the training benchmark times every learner on.
seed: 42
label: { rule: any, thresholdMinutes: 15 }
features:
  timing: hindsight
  groups: [schedule, weather, history]
  weatherOriginDepthHours: 4
  weatherDestinationDepthHours: 4
model: { modelType: xgboost }
train: { split: stratified, trainRatio: 0.8, balance: none, fast: true }
