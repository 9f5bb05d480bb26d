# A train of 3 m would meet its own tail if it ran through a loop of 2.4 m. It backs out instead.
format: 1
track: ../controller/layouts/balloon.yaml
turnouts: trusted
limit: 15min
trains:
  - {id: 24, at: A9, length: 3000}
script: |
  route 24 B3
  wait
  expect 24 at B3
  route 24 A10
  wait
  expect 24 at A10
