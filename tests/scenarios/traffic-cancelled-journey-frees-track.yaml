# After 'st', the track ahead is free: it can be closed, thrown and used by another train.
format: 1
track: waterloo-a
turnouts: trusted
limit: 15min
trains:
  - {id: 24, at: A1-150}
  - {id: 58, at: C4-250}
script: |
  route 24 C13
  wait
  route 24 B15
  sleep 2500ms
  st 24
  wait 24
  reserve D9+150
  release D9+150
  sw 8 c
  sw 7 c
  route 58 D10
  wait
  expect 58 at D10
