# A train of unknown place is found between two others, which wait.
format: 1
track: waterloo-a
limit: 15min
trains:
  - {id: 24, at: E7+100, known: false}
  - {id: 58, at: C13+500}
  - {id: 74, at: D9+200}
script: |
  route 58 B15
  addtr 24
  wait 24
  route 24 B1 +200
  wait
  expect 24 at B1+200
