# A stuck turnout sends a train to a buffer with no sensor on the way. It backs out and goes round.
format: 1
track: waterloo-a
limit: 15min
trains:
  - {id: 24, at: E6-100}
script: |
  sw 153 s
  sleep 4s
  fault turnout 153 stuck
  route 24 C1
  wait
  expect 24 at C1
