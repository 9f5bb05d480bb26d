# A turnout that a train has proven is moved by hand well before the train comes again.
format: 1
track: waterloo-a
limit: 15min
trains:
  - {id: 24, at: C13+400}
  - {id: 58, at: E10+200}
script: |
  route 24 D11
  wait
  fault turnout 8 flip
  schedule 24 C13+400 D9+150
  wait
  expect 24 at D9+150
