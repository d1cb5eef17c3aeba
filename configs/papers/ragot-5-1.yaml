# Ragot (2022), section 5.1: a static system. The data are simulated on all 32 corners of the noise,
# so the centre (5, 5), lambda (1, 1.5, 2) and delta (1, 1) come back.
data:
  file: ../data/ragot-5-1.csv
model:
  parameters: [t1, t2]
  equations:
    - y1 = -1.5*t1 + 0.5*t2
    - y2 = -t1 + 3*t2
estimators:
  - plugin: zonotope
    options:
      directions: [[-0.3, 0.1, -0.3], [-0.2, 0.5, 0.1]]   # one column for each direction
