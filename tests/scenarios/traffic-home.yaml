# After roaming, every train goes back to where it started.
format: 1
track: waterloo-a
turnouts: trusted
limit: 15min
trains:
  - {id: 24, at: A1-150}
  - {id: 58, at: C13+500, length: 500}
  - {id: 74, at: B1+200}
  - {id: 78, at: A5-200}
script: |
  roam all
  sleep 2min
  home all
  wait
  expect 24 at A1-150
  expect 58 at C13+500
  expect 74 at B1+200
  expect 78 at A5-200
