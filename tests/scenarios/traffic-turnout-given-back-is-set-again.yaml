# A train gives back a turnout that it was about to trail. Another throws it, so the first must set
# it again before it stops astride it and reverses.
format: 1
track: waterloo-a
turnouts: trusted
trains:
  - {id: 24, at: C6+30}
script: |
  sleep 4s
  route 24 A3
  sleep 10ms
  st 24
  wait
  sw 15 c
  route 24 B15 +30
  wait
  rv 24
  tr 24 7
  sleep 5s
  st 24
  wait
