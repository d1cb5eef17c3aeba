# Only the sensor errs, and its accuracy is known. The data are simulated with
# F = [1, -1.7, 0.74] and B = [0, 0.05, 0.03].
data:
  file: data/servo.csv
model:
  oe: {output: speed, input: volts, nf: 2, nb: 2, nk: 1}
noise:
  bound: 0.05
derived:
  gain: (b1 + b2)/(1 + f1 + f2)
validate:
  rows: [301, 400]
estimators:
  - plugin: output-error
