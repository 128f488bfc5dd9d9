# A baseline whose signed coefficients show which way each feature pulls.
name: linear
description: Elastic-net logistic regression on the 40 most important features.
data: { recentDays: 365, maxRows: 300000 }
features: { weatherOriginDepthHours: 1, weatherDestinationDepthHours: 1 }
transforms: { keepTop: 40 }
model:
  modelType: logisticregression
  hyperparameters: { regParam: [0.0001, 0.001], elasticNetParam: 0.5 }
train:
  balance: weights # probabilities are still calibrated to the natural rate
  crossValidation: { numFolds: 3 }
  gridSearch: { evaluationMetric: logLoss }
