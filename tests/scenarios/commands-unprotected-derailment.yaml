# With protection off, a turnout is thrown under a train.
format: 1
track: waterloo-a
turnouts: trusted
limit: 15min
trains:
  - {id: 24, at: BR8+50}
script: |
  sleep 5s
  protect off
  sw 8 c
  sleep 2s
  expect incident derailment
