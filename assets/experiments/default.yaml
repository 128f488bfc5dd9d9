# What `flightcast train` and the weekly retrain use. Keys that are left out have their defaults.
name: default
description: Late by 15 minutes or more, for any reason, from everything that is known ahead.
seed: 42
data:
  recentDays: 1095 # three of each season
  maxRows: 1000000 # more flights than this are sampled
label: { rule: any, thresholdMinutes: 15 }
features:
  timing: live
  leadMinutes: { min: 0, max: 1440 } # one model serves from departure to a day ahead
  evaluationLeadShare: 0.4 # but learns most about the hours in which an airline can still act
  groups: [schedule, weather, history, network, aircraft]
  weatherOriginDepthHours: 2
  weatherDestinationDepthHours: 2
  # In a short history these only tell one day from another, and the model would learn that day's storms by heart.
  minHistoryDays:
    weekday: 56
    origin: 90
    destination: 90
    overall*: 90
    '*AltimeterHpa*': 90
    daysFromHoliday: 180
    month: 365
    '*MonthRate': 365
model:
  modelType: xgboost
  hyperparameters:
    # Many small, strongly regularised steps: a week of data is not overfitted, and years still gain.
    maxIter: 360
    maxDepth: 7
    maxBins: 64
    stepSize: 0.03
    subsamplingRate: 0.8
    colsampleBytree: 0.35
    minInstancesPerNode: 30
    lambda: 10
train:
  split: time
  trainRatio: 0.8
  evaluationLeadMinutes: 120
  fast: true
