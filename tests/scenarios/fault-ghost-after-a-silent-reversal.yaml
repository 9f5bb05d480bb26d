# A stalled train is thought to be far on, and reverses. A ghost there must not pull back its bound.
format: 1
track: waterloo-a
limit: 15min
trains:
  - {id: 24, at: A10+100}
  - {id: 58, at: E11+150}
script: |
  route 24 C3
  sleep 2500ms
  fault train 24 stall 9s
  sleep 10s
  fault sensor C4 ghost
  sleep 1s
  fault sensor C4 ghost
  sleep 1s
  fault sensor C4 ghost
  wait
  expect 24 at C3
