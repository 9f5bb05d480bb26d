# A train misses the only sensor of a stub, and a neighbour stands close to its way back.
format: 1
track: waterloo-a
limit: 15min
trains:
  - {id: 24, at: A5-200}
  - {id: 58, at: B12-100}
script: |
  fault sensor C3 dead
  route 24 C3
  route 58 A8 +100
  sleep 25s
  fault sensor C3 ok
  wait
  route 24 E11
  route 58 C6
  wait
  expect 24 at E11
  expect 58 at C6
