# A train of 3 m goes round the loops and across the centre, and never meets its own tail.
format: 1
track: waterloo-a
turnouts: trusted
limit: 15min
trains:
  - {id: 24, at: C6, length: 3000}
script: |
  route 24 D3
  wait
  expect 24 at D3
  route 24 D14
  wait
  expect 24 at D14
  route 24 B14
  wait
  expect 24 at B14
  home 24
  wait
  expect 24 at C6
