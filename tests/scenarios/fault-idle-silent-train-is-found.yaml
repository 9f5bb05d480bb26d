# A train stalls and loses its orders. It is still sought, because it bars the way of a third.
format: 1
track: waterloo-a
limit: 15min
trains:
  - {id: 24, at: C13+400}
  - {id: 58, at: A1-150}
script: |
  route 24 E13
  sleep 4s
  fault train 24 stall 15s
  sleep 12s
  st 24
  route 58 D5
  wait 58
  expect 58 at D5
