# Nazin and Polyak (2005), example 3: their two algorithms beside the exact hull.
# The 40 rows are simulated with both parameters 1.
data:
  file: ../data/nazin-3.csv
model: {output: y, regressors: [x1, x2]}
noise: {bound: 0.5, regressors: 0.2}
prior: {x1: [-5, 5], x2: [-5, 5]}
estimators:
  - {name: exact, plugin: interval}
  - {name: sliding, plugin: interval, options: {method: sliding}}
  - {name: blocks, plugin: interval, options: {method: blocks}}
