# The frame of a closing is lost, and is asked for only after the train has reversed on that sensor.
format: 1
track: waterloo-a
protocol: can
world: ideal
trains:
  - {id: 24, at: D7-60}
script: |
  sleep 4400ms
  tr 24 4
  sleep 1198ms
  fault link drop 2
  sleep 50ms
  rv 24
  fault sensor D8 dead
  sleep 4s
  st 24
  wait
  route 24 E8+300
  wait
  expect 24 at E8+300
