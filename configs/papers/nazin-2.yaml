# Nazin and Polyak (2005), example 2: one square system, with non-singularity radius 1/3.
data:
  values: {x1: [1, 0], x2: [1, 1], y: [1, 0.5]}
model: {output: y, regressors: [x1, x2]}
noise: {bound: 0.25, regressors: 0.25}
estimators:
  - {name: exact, plugin: interval}
  - {name: rohn, plugin: interval, options: {method: blocks, solver: rohn}}
  - {name: overbound, plugin: interval, options: {method: blocks, solver: overbound}}
  - {name: fast, plugin: interval, options: {method: blocks, solver: overbound-fast}}
