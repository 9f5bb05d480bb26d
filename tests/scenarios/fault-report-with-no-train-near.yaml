# Ghosts and a sensor that sticks for a moment move no train, even one that is overdue.
format: 1
track: waterloo-a
limit: 15min
trains:
  - {id: 24, at: C13+400}
  - {id: 58, at: A5-300}
script: |
  route 24 D11 +200
  sleep 5s
  fault sensor B1 ghost
  fault sensor D11 ghost
  fault train 24 stall 40s
  sleep 12s
  fault sensor C10 stuck
  sleep 500ms
  fault sensor C10 ok
  fault sensor A3 ghost
  sleep 1s
  fault sensor A3 ghost
  wait
  expect 24 at D11+200
  expect 58 at A5-300
