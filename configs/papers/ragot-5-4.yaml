# Ragot (2022), section 5.4: a DC motor, with and without the coupling of its outputs. The data are
# simulated with the centre (0.5, -0.2), lambda (0.1, 0.15, 0.2) and delta (0.01, 0.01).
data:
  file: ../data/ragot-5-4.csv
model:
  parameters: [km, ke]
  equations:
    - y1 = -0.2*y1[k-1] + km*y2[k-1]
    - y2 = ke*y1[k-1] - 0.9*y2[k-1] + 0.1*u[k-1]
estimators:
  - name: coupled
    plugin: zonotope
    options: &known
      directions: [[-0.3, 0.1, -0.3], [-0.2, 0.5, 0.1]]
  - name: uncoupled
    plugin: zonotope
    options: {<<: *known, coupling: false}
