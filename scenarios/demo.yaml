# Six trains cross the lab layout at once, and go home again.
format: 1
track: waterloo-a
turnouts: trusted
trains:
  - {id: 24, at: A1-150}
  - {id: 58, at: C13+400}
  - {id: 74, at: B1+200}
  - {id: 78, at: A5-200}
  - {id: 79, at: C4-200}
  - {id: 1, at: D4+200}
script: |
  route 24 E7 +60
  route 58 C15 +150
  route 74 A2 +150
  route 78 D13 +150
  route 79 A7 +150
  route 1 C3 +150
  wait
  expect 24 at E7+60
  expect 58 at C15+150
  expect 74 at A2+150
  expect 78 at D13+150
  expect 79 at A7+150
  expect 1 at C3+150
  home all
  wait
