# Two trains in dead-end sidings swap places.
format: 1
track: waterloo-a
turnouts: trusted
limit: 15min
trains:
  - {id: 24, at: A2+250}
  - {id: 58, at: A14+100}
script: |
  route 24 A14 +100
  route 58 A2 +250
  wait
  expect 24 at A14+100
  expect 58 at A2+250
