# A load cell's calibration line. The data are simulated with gain 0.04 and zero 0.25.
data:
  file: data/load-cell.csv      # paths start from this file
model:
  parameters: [gain, zero]
  equations:
    - volts = gain*load + zero  # every other name is a column
noise:
  bound: 0.01                   # no reading is off by more; try 'auto'
derived:
  load_per_volt: 1/gain         # bounded over the set, not over its box
  tare: zero/gain
estimators:
  - plugin: polytope
  - name: least-squares         # what least squares can guarantee from the same bound
    plugin: polytope
    options: {method: eus}
