# Eight trains roam a lab layout for an hour.
format: 1
track: waterloo-a
limit: 2h
trains:
  - {id: 24, at: A1-150}
  - {id: 58, at: C13+400}
  - {id: 74, at: B1+200}
  - {id: 78, at: A5-200}
  - {id: 79, at: C4-200}
  - {id: 1, at: D4+200}
  - {id: 77, at: D11+200}
  - {id: 2, at: B15+250}
script: |
  roam all
  sleep 1h
