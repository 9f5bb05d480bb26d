# A wreck stays protected, and a third train goes round it.
format: 1
track: waterloo-a
limit: 15min
trains:
  - {id: 24, at: C13+200}
  - {id: 58, at: C13+700}
  - {id: 74, at: B15+200}
script: |
  sleep 4s
  protect off
  tr 24 7
  sleep 6s
  expect incident collision
  tr 24 0
  protect on
  route 74 D9 +150
  wait 74
  expect 74 at D9+150
