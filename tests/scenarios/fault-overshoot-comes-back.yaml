# A slow loco is mended on its last stretch and overshoots. It comes back by a short move.
format: 1
track: waterloo-a
limit: 15min
trains:
  - {id: 24, at: C13+400}
script: |
  fault train 24 slow 30
  route 24 B15
  wait
  route 24 E7 -60
  sleep 7s
  fault train 24 slow 0
  sleep 20s
  expect 24 at E7-60
