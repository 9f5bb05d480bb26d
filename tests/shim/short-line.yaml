# A journey that takes only seconds in real time.
format: 1
track: short-line-track.yaml
world: ideal
limit: 1min
trains:
  - {id: 24, at: A1-40}
script: |
  route 24 A3+40
  wait
