# Three trains cross track A at once: one reverses, and one waits for another.
format: 1
track: waterloo-a
turnouts: trusted
limit: 5min
trains:
  - {id: 24, at: A1-150}
  - {id: 58, at: A13-150}
  - {id: 78, at: B1+200}
script: |
  route 24 C3 +250
  route 58 B5 +120 hi
  route 78 A6 +200
  wait
  expect 24 at C3+250 within 60
  expect 58 at B5+120 within 60
  expect 78 at A6+200 within 60
