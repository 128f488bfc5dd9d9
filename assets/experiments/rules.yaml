# `flightcast report` writes the tree out as decision_rules.txt.
name: rules
description: One small tree, to be read rather than served.
data: { recentDays: 365, maxRows: 500000 }
features:
  leadMinutes: { min: 120, max: 120 }
  simulateOutages: false
  groups: [schedule, weather, network, aircraft]
  weatherOriginDepthHours: 1
  weatherDestinationDepthHours: 1
model:
  modelType: decisiontree
  hyperparameters: { maxDepth: [3, 4], minInstancesPerNode: 200, impurity: [gini, entropy] }
train:
  crossValidation: { numFolds: 1 } # a single validation split
