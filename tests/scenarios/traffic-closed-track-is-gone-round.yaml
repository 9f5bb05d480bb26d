# Track is closed ahead of a running train, which takes another way.
format: 1
track: waterloo-a
turnouts: trusted
limit: 15min
trains:
  - {id: 24, at: A1-150}
script: |
  route 24 C16
  sleep 3s
  reserve D9+150
  wait
  expect 24 at C16
