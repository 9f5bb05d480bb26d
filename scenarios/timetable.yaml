# A long stopping train, a shuttle and a freight share track B.
format: 1
track: waterloo-b
turnouts: trusted
trains:
  - {id: 24, at: E7, length: 700}
  - {id: 58, at: B9+550, length: 450}
  - {id: 78, at: B1+200}
script: |
  schedule 24 C16 E7 dwell 8s repeat
  shuttle 58 C3+300 A2+250 dwell 5s
  schedule 78 B5 E1 D13 dwell 3s repeat
  sleep 5min
  home all
  wait
