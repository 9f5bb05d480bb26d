# Journeys shorter than the stopping distance, with and without a sensor on the way.
format: 1
track: waterloo-a
turnouts: trusted
limit: 15min
trains:
  - {id: 24, at: C13+300}
  - {id: 1, at: D13+100}
script: |
  route 24 C13 +400
  route 1 D13 +160
  wait
  expect 24 at C13+400 within 25
  expect 1 at D13+160 within 25
  route 24 C13 +430
  route 1 B2 +20
  wait
  expect 24 at C13+430
  expect 1 at B2+20
  route 24 C13 +380
  route 1 B2 -30
  wait
  expect 24 at C13+380
  expect 1 at B2-30
  route 24 C13 +380
  wait
  expect 24 at C13+380
