# Both meters err, each by its data sheet. The data are simulated with 47 ohms and 0.012 volts.
data:
  file: data/resistor.csv
model:
  parameters: [ohms, offset]
  equations:
    - volts = ohms*amps + offset
noise:
  columns:
    volts: 0.01
    amps: 0.01*abs(amps) + 0.0002   # 1% of the reading, plus two digits
estimators:
  - plugin: interval
