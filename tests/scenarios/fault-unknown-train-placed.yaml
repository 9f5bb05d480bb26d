# A train of unknown place is told where it is.
format: 1
track: waterloo-a
limit: 15min
trains:
  - {id: 24, at: E7+100, known: false}
  - {id: 58, at: B15+200}
script: |
  addtr 24 E7+100
  route 24 B1 +200
  route 58 D11
  wait
  expect 24 at B1+200
  expect 58 at D11
