# A train is sent to the far end of a siding in which an idle train stands.
format: 1
track: waterloo-a
turnouts: trusted
limit: 15min
trains:
  - {id: 24, at: C13+400}
  - {id: 58, at: A6+300}
script: |
  route 24 B10 -150
  wait
  expect 24 at B10-150
