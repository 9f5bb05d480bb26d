format: 1
track: waterloo-a
roster: waterloo
world: ideal
protocol: 6051
turnouts: guarded
seed: 1
limit: 1h
trains:
  - {id: 24, at: A1-150}
  - {id: 58, at: C13+300, length: 600}
script: |
  protect off
  tr 24 10
  sleep 5s
