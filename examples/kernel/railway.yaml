# The railway that the example's train task expects, for `trainctl serve`.
format: 1
track: waterloo-a
trains:
  - {id: 24, at: A1}
script: |
  wait
  expect 24 at C13 within 80
