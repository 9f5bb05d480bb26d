# The power fails while a train stands on a sensor. It is found when it moves off that.
format: 1
track: waterloo-a
limit: 15min
trains:
  - {id: 24, at: C14-300}
script: |
  route 24 A2
  wait
  fault power off 100s
  route 24 D11
  wait
  expect 24 at D11
