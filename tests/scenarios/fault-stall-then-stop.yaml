# A train stalls while driven by hand, and again before it is told to stop. It is found for another.
format: 1
track: waterloo-a
limit: 10min
trains: [{id: 24, at: C13+400}, {id: 74, at: B1+200}]
script: |
  mkloop
  tr 24 10
  sleep 9s
  fault train 24 stall 50s
  sleep 90s
  route 24 E7
  wait
  expect 24 at E7
  route 24 C16
  sleep 2s
  fault train 24 stall 20s
  sleep 15s
  st 24
  wait
  route 74 D9
  wait
  expect 74 at D9
