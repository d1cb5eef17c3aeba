# 'hullfit track' on the heater of heater.yaml. The data are simulated. With
# '--data configs/data/heater-fault.csv', the gain b falls from 0.05 to 0.035 at row 81.
data:
  file: data/heater.csv
model:
  parameters: [a, b, c]
  equations:
    - temp = a*temp[k-1] + b*power[k-1] + c
noise:
  bound: 0.2
prior:
  a: [0.5, 0.99]
  b: [0, 1]
  c: [0, 10]
track:
  window: 60
