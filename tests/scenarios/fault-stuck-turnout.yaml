# A train goes round a stuck turnout. One that has no other way waits until it is mended.
format: 1
track: waterloo-a
limit: 15min
trains:
  - {id: 24, at: C13+400}
script: |
  sleep 4s
  fault turnout 8 stuck
  route 24 E10 +150
  wait
  expect 24 at E10+150
  fault turnout 8 ok
  fault turnout 12 stuck
  route 24 A14 +100
  sleep 3min
  fault turnout 12 ok
  wait
  expect 24 at A14+100
