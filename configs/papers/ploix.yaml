# Ploix, Adrot and Ragot (1999), section 6: four centres. The report shows the sweep's curves and maps.
data:
  values:
    x1: [1.1, 0.2, 1.3]
    x2: [0.1, 1.2, 0.8]
    y: [1.5, 0.8, 2.4]
model: {output: y, regressors: [x1, x2]}
estimators:
  - {name: mp1, plugin: parallelotope, options: {shape: scaled, sweep: 30}}
  - {name: mp2, plugin: parallelotope}
  - {name: l2, plugin: parallelotope, options: {shape: scaled, center: least-squares, delta: 0}}
  - {name: minimax, plugin: parallelotope, options: {shape: scaled, center: minimax, delta: 0}}
