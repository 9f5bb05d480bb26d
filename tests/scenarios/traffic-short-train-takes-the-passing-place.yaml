# With the long passing place cut off, it is the bare loco that must wait in the short one.
format: 1
track: ../controller/layouts/branch-line.yaml
turnouts: trusted
limit: 15min
trains:
  - {id: 24, at: A5+300, length: 1200}
  - {id: 58, at: B4+300}
script: |
  reserve B11+200
  reserve B5+200
  route 24 B3 +200
  route 58 A4
  wait
  expect 24 at B3+200
