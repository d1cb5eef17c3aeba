# Nazin and Polyak (2005), example 1: one row and a prior. The hull is [-1, 2.5] x [-0.5, 4].
data:
  values: {x1: [1], x2: [1], y: [0]}
model: {output: y, regressors: [x1, x2]}
noise: {bound: 0.5, regressors: 0.5}
prior: {x1: [-1, 4], x2: [-0.5, 5]}
estimators:
  - plugin: interval
