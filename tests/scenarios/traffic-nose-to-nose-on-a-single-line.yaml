# Two trains face each other at a terminus, and both must go out to the passing place.
format: 1
track: ../controller/layouts/branch-line.yaml
turnouts: trusted
limit: 15min
trains:
  - {id: 24, at: A1+300}
  - {id: 58, at: A6+200}
script: |
  route 24 A5 +300
  route 58 A2
  wait
  expect 24 at A5+300
  expect 58 at A2
