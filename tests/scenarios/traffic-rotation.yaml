# Three trains in dead-end sidings each take the next one's place.
format: 1
track: waterloo-a
turnouts: trusted
limit: 15min
trains:
  - {id: 24, at: A2+250}
  - {id: 58, at: A6+300}
  - {id: 78, at: C3+300}
script: |
  route 24 A6 +300
  route 58 C3 +300
  route 78 A2 +250
  wait
  expect 24 at A6+300
  expect 58 at C3+300
  expect 78 at A2+250
