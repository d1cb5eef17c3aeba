# Two outputs share a parameter: what leaves the upper tank enters the lower one.
# The data are simulated with inflow 0.15, link 0.2 and drain 0.16.
data:
  file: data/tanks.csv
model:
  parameters: [inflow, link, drain]
  equations:                    # terms with no parameter are a known offset
    - upper = upper[k-1] + inflow*pump[k-1] - link*sqrt(upper[k-1])
    - lower = lower[k-1] + link*sqrt(upper[k-1]) - drain*sqrt(lower[k-1])
noise:
  bound: {upper: 0.01, lower: 0.02}
estimators:
  - plugin: polytope
