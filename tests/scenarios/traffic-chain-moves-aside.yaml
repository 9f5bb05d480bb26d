# Four idle trains stand between a train and the far terminus. Each can only move once the next
# has.
format: 1
track: ../controller/layouts/branch-line.yaml
turnouts: trusted
limit: 15min
trains:
  - {id: 24, at: A1}
  - {id: 58, at: A3}
  - {id: 74, at: A5}
  - {id: 78, at: A7-100}
  - {id: 79, at: B1+350}
script: |
  route 24 C7
  wait
  expect 24 at C7
