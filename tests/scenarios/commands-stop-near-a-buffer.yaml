# Trains stop just short of buffers, nose first and tail first, and leave again.
format: 1
track: waterloo-a
turnouts: trusted
limit: 15min
trains:
  - {id: 24, at: C13+400}
  - {id: 78, at: C7}
script: |
  route 78 EX3 -100
  route 24 EX5 -220
  wait
  expect 78 at EX3-100
  expect 24 at EX5-220
  route 78 EX1 -90
  wait
  expect 78 at EX1-90
  home all
  wait
