# Three trains keep to their schedules while one thing after another breaks.
format: 1
track: waterloo-a
limit: 30min
trains:
  - {id: 24, at: C13+400}
  - {id: 58, at: B1+200}
  - {id: 74, at: B5+200}
script: |
  schedule 24 D11 A3 D11 E10+150 C11 E10+150 A2+200
  schedule 58 E7 C10 D4 B16 E14 A3 C3+200
  schedule 74 D13 C15 E8 B2 D3 C9 A6+200
  sleep 5s
  fault sensor D11 dead
  fault sensor B7 stuck
  fault turnout 8 stuck
  sleep 20s
  fault train 58 stall 15s
  sleep 30s
  fault link down 400ms
  sleep 15s
  fault power off 10s
  sleep 40s
  status
  fault sensor D11 ok
  fault sensor B7 ok
  fault turnout 8 ok
  wait
  route 24 D11
  wait
  expect 24 at D11
