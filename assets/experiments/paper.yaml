# The protocol of Belcastro, Marozzo, Talia and Trunfio (2016), and the base of `flightcast tables`.
name: paper
description: Balanced classes, a random split and weather up to the arrival. No live service reaches its scores.
label: { rule: d2, thresholdMinutes: 60, otherDelays: drop }
features:
  timing: hindsight
  groups: [schedule, weather, history]
  weatherOriginDepthHours: 7
  weatherDestinationDepthHours: 7
model:
  modelType: xgboost
  hyperparameters: { maxIter: 400, maxDepth: 7, stepSize: 0.04, subsamplingRate: 0.8, colsampleBytree: 0.5 }
train:
  split: stratified
  trainRatio: 0.75
  balance: undersample
  balanceHoldout: true
  decisionThreshold: 0.5 # on the balanced sample; the served model makes the same decisions
  fast: true
