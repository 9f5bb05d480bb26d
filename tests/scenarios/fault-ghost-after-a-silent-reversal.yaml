# A stalled train is thought to be far on, and reverses. A ghost there must not pull back its bound.
format: 1
track: waterloo-a
limit: 15min
trains:
  - {id: 77, at: D9}
script: |
  route 77 A9
  wait
  route 77 C6
  sleep 2500ms
  fault train 77 stall 12s
  sleep 8876ms
  fault sensor C4 ghost
  wait
  expect 77 at C6
