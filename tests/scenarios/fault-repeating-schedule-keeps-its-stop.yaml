# A repeating schedule stops at its last place on every lap, though that sensor is dead.
format: 1
track: waterloo-a
limit: 15min
trains:
  - {id: 24, at: C13+400}
script: |
  fault sensor C13 dead
  schedule 24 D11 C13 dwell 2min repeat
  sleep 4min
  expect 24 at C13 within 60
  sleep 270s
  expect 24 at C13 within 60
  st 24
  wait
