# A journey to a dead sensor ends there, also in a siding and just beyond a turnout.
format: 1
track: waterloo-a
limit: 15min
trains:
  - {id: 24, at: C13+400}
script: |
  fault sensor D11 dead
  route 24 D11
  wait
  expect 24 at D11 within 60
  fault sensor D11 ok
  fault sensor C3 dead
  route 24 C3
  wait
  expect 24 at C3 within 60
  fault sensor C3 ok
  fault sensor E10 dead
  route 24 E10
  wait
  expect 24 at E10 within 60
