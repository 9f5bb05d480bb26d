# With protection off, a train runs into the one ahead.
format: 1
track: waterloo-a
turnouts: trusted
limit: 15min
trains:
  - {id: 24, at: A1-150}
  - {id: 58, at: E7}
script: |
  protect off
  tr 24 12
  sleep 15s
  expect incident collision
