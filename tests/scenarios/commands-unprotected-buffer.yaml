# With protection off, a train runs into a buffer.
format: 1
track: waterloo-a
turnouts: trusted
limit: 15min
trains:
  - {id: 24, at: B9+300}
script: |
  protect off
  tr 24 12
  sleep 15s
  expect incident buffer
