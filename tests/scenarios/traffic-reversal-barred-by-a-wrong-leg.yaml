# The train may be astride a turnout on a wrong leg, and a hop of no length does not change that.
format: 1
track: waterloo-a
world: ideal
limit: 5min
trains:
  - {id: 79, at: C13+400}
script: |
  route 79 A9
  wait
  route 79 C6
  wait
  route 79 D9 434
  wait
  expect 79 at D9+434
