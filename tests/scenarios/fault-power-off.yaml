# Three trains are under way when the track loses its power for two minutes.
format: 1
track: waterloo-a
limit: 15min
trains:
  - {id: 24, at: C13+400}
  - {id: 58, at: C16+100}
  - {id: 74, at: B5+200}
script: |
  schedule 24 D11 B2-200
  schedule 58 A3 E8+300
  schedule 74 E10 C11
  sleep 9s
  fault power off 2min
  wait
