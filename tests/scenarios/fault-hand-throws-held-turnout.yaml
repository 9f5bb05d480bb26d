# A turnout that a journey holds cannot be thrown by command.
format: 1
track: waterloo-a
limit: 15min
trains:
  - {id: 24, at: D7+100}
script: |
  route 24 D9 +200
  sleep 4s
  try sw 8 c
  sleep 1s
  try sw 8 c
  wait
  expect 24 at D9+200
