# Written by `trainctl track generate`.
format: 1
track: generated.yaml
limit: 2h
trains:
  - {id: 1, loco: 1, at: A7-200}
  - {id: 2, loco: 2, at: A11+200}
script: |
  roam all
  sleep 1h
