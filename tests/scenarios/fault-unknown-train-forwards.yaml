# A train of unknown place is found by creeping.
format: 1
track: waterloo-a
limit: 15min
trains:
  - {id: 24, at: E7+100, known: false}
script: |
  addtr 24
  wait 24
  route 24 B1 +200
  wait
  expect 24 at B1+200
