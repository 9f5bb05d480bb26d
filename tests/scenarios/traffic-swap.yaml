# Two trains in dead-end sidings swap places.
format: 1
track: waterloo-a
turnouts: trusted
limit: 15min
trains:
  - {id: 24, at: A2+250}
  - {id: 58, at: A6+300}
script: |
  route 24 A6 +300
  route 58 A2 +250
  wait
  expect 24 at A6+300
  expect 58 at A2+250
