# Two long trains cross on a single line. They would meet at the first passing place, which holds
# neither.
format: 1
track: ../controller/layouts/branch-line.yaml
turnouts: trusted
limit: 15min
trains:
  - {id: 24, at: A5+300, length: 1200}
  - {id: 58, at: B14+600, length: 1200}
script: |
  route 24 C5 +300
  route 58 A4
  wait
  expect 24 at C5+300
