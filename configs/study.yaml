# Every bundled method for a linear model with constant parameters, on simulated records of the
# shaker: 'hullfit study configs/study.yaml'. Only the file's force and first positions are used.
data: data/shaker.csv
model:
  arx: {output: position, input: force, na: 2, nb: 2, nk: 2}
noise:
  bound: 0.05
estimators:
  - polytope
  - {name: "polytope:eus", plugin: polytope, options: {method: eus}}
  - interval
  - {name: "interval:blocks", plugin: interval, options: {method: blocks}}
  - {name: "interval:sliding", plugin: interval, options: {method: sliding}}
  - ellipsoid
  - {name: "ellipsoid:fps", plugin: ellipsoid, options: {method: fps}}
  - {name: "ellipsoid:recursive", plugin: ellipsoid, options: {method: recursive}}
  - paving
study:
  truth: {a1: -1.5, a2: 0.7, b1: 0.2, b2: 0.1}
  errors: uniform
  seeds: 100
  vary:
    data.rows: [[1, 25], [1, 50], [1, 100], [1, 200], [1, 600]]
