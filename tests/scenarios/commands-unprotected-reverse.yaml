# With protection off, a running loco is reversed.
format: 1
track: waterloo-a
turnouts: trusted
limit: 15min
trains:
  - {id: 24, at: A1-150}
script: |
  protect off
  tr 24 10
  sleep 7s
  rv 24
  sleep 2s
  expect incident hard-reverse
