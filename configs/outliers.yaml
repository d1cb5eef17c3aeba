# The simulated load cell with glitches in rows 7 and 18. Without 'outliers' the set is empty.
data:
  file: data/load-cell-glitches.csv
model:
  parameters: [gain, zero]
  equations:
    - volts = gain*load + zero
noise:
  bound: 0.01
  outliers: 2                   # at most this many rows may break the bound
estimators:
  - plugin: polytope
