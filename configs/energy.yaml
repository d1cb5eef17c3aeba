# The simulated heater in ARX form, with a bound on the errors' 2-norm in place of one on each.
data:
  file: data/heater.csv
model:
  arx: {output: temp, input: power, na: 1, nb: 1, nk: 1}   # as in MATLAB, so a1 = -0.9
  intercept: true
noise:
  energy: 2.2
estimators:
  - name: exact
    plugin: ellipsoid
    options: {method: fps}
  - name: least-squares
    plugin: ellipsoid
