# Ragot (2022), section 5.2: the simulated data of 5.1 when the true directions are not known.
data:
  file: ../data/ragot-5-1.csv
model:
  parameters: [t1, t2]
  equations:
    - y1 = -1.5*t1 + 0.5*t2
    - y2 = -t1 + 3*t2
estimators:
  - name: given
    plugin: zonotope
    options:
      directions:
        - [0.3, 0.2, -0.3, 0, 0.2, 0.4, 0.1]
        - [-0.1, 0.5, 0.2, 0.2, 0, 0.1, 0.6]
  - name: spread
    plugin: zonotope
    options: {directions: 7}
