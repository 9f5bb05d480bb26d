# A sensor fails for a moment under a stalled train, and the track behind stays held.
format: 1
track: waterloo-a
limit: 15min
trains:
  - {id: 24, at: E7-20, length: 600}
  - {id: 58, at: B15+200}
script: |
  sleep 4s
  route 24 D9 +150
  route 58 E7 -100
  sleep 1s
  fault train 24 stall 40s
  sleep 2s
  fault sensor E7 dead
  sleep 1s
  fault sensor E7 ok
  sleep 30s
  expect 24 at E7 within 45
  wait
  expect 58 at E7-100 within 80
