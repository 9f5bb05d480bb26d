# Three trains start 85 mm apart, and the one at the back is the first to be sent away.
format: 1
track: waterloo-a
turnouts: trusted
limit: 15min
trains:
  - {id: 24, at: C13+200}
  - {id: 58, at: C13+500}
  - {id: 74, at: C13+800}
script: |
  route 24 D9
  route 58 B15
  route 74 A2 +200
  wait
  expect 74 at A2+200
