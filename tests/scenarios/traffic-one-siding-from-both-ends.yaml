# Two trains are sent to one siding from its two ends. Each is served in turn.
format: 1
track: waterloo-a
turnouts: trusted
limit: 15min
trains:
  - {id: 24, at: B9+300}
  - {id: 58, at: C4-250}
script: |
  route 24 C7
  route 58 C8
  wait
