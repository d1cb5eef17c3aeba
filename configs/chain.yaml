# One estimator's set as the next one's prior, on the simulated load cell.
# A saved result serves too: prior: {file: yesterday.json}
data:
  file: data/load-cell.csv
model: {output: volts, regressors: [load], intercept: true}
noise:
  bound: 0.01
prior:
  intercept: [0, .inf]
estimators:
  - plugin: ellipsoid
    options: {method: recursive, passes: 5}
  - plugin: polytope
    prior: ellipsoid
