# Ragot (2022), section 5.3: regressors that change. The data are simulated with the values of 5.1.
data:
  file: ../data/ragot-5-3.csv
model:
  parameters: [t1, t2]
  equations:
    - y1 = t1*x11 + 0.5*t2
    - y2 = -t1 + t2*x22
estimators:
  - name: vertices
    plugin: zonotope
    options: &known
      directions: [[-0.3, 0.1, -0.3], [-0.2, 0.5, 0.1]]
  - name: width
    plugin: zonotope
    options: {<<: *known, criterion: width}
