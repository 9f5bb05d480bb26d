# A reversal may have been lost, far from any sensor, and other trains leave little room to creep.
format: 1
track: waterloo-a
protocol: 6051
seed: 8080
limit: 20min
trains:
  - {id: 24, at: E8+400}
  - {id: 47, at: D13+200}
  - {id: 78, at: B5+200}
script: |
  schedule 24 E8
  schedule 47 B5
  schedule 78 B4
  sleep 10514ms
  fault link down 500ms
  wait
