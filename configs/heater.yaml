# A heater as a first-order system. The data are simulated with a = 0.9, b = 0.05 and c = 2.
# 'hullfit compare' runs every plugin on it.
data:
  file: data/heater.csv
model:
  parameters: [a, b, c]
  equations:
    - temp = a*temp[k-1] + b*power[k-1] + c
noise:
  bound: 0.2
derived:
  gain: b/(1 - a)
  time_constant: -1/log(a)
validate:
  rows: [201, 300]              # kept out of the fit
estimators:
  - plugin: polytope
