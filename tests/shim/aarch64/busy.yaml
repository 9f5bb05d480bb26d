# A recording that puts as much of the controller to work as possible.
format: 1
track: waterloo-a
world: harsh
trains:
  - {id: 24, at: A1-150}
  - {id: 58, at: C13+400, length: 500}
  - {id: 74, at: B1+200}
  - {id: 78, at: A5-200}
script: |
  roam all
  sleep 5min
