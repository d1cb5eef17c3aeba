# Simulated: y = 2x + 1, with errors of at most 0.2.
data:
  values:
    x: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]
    y: [1.12, 2.83, 5.19, 6.95, 8.86, 11.17, 13.04, 14.82, 17.11, 19.15]
model:
  parameters: [a, b]
  equations:
    - y = a*x + b
noise:
  bound: 0.2
# Plugins are native code: they run with your rights.
plugin_path: build
estimators:
  - plugin: "my-plugin"
    options: {stride: 2}
