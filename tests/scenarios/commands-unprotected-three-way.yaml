# With protection off, a train enters a three-way turnout that is set curved and curved.
format: 1
track: waterloo-a
turnouts: trusted
limit: 15min
trains:
  - {id: 24, at: E16}
script: |
  protect off
  sw 153 c
  sw 154 c
  sleep 5s
  tr 24 8
  sleep 10s
  expect incident forbidden-setting
