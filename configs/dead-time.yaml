# An oven's step response: first order with a dead time. The data are simulated with ambient = 21,
# rise = 35, delay = 18 and tau = 120.
data:
  file: data/oven-step.csv
model:
  parameters: [ambient, rise, delay, tau]
  equations:
    - temp = ambient + rise*(1 - exp(-max(time - delay, 0)/tau))
noise:
  bound: 0.25
prior:                          # needed only by the parameters that enter nonlinearly
  delay: [0, 100]
  tau: [10, 1000]
derived:
  time_to_95: delay + tau*log(20)
validate:
  rows: [92, 121]               # kept out of the fit
