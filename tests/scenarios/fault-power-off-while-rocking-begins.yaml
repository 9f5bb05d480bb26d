# The power is off while a silent train makes its first strokes, so they have shown nothing.
format: 1
track: waterloo-b
world: ideal
protocol: can
seed: 12031
limit: 20min
trains:
  - {id: 1, at: E8+400}
  - {id: 58, at: B1+200}
  - {id: 79, at: D4+200}
script: |
  schedule 1 C6 D5 B2
  schedule 58 C4
  schedule 79 C6
  sleep 24s
  fault power off 39242ms
  wait
