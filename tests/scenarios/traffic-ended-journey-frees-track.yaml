# After an arrival, neither the track ahead nor the way that the train came by is held.
format: 1
track: waterloo-a
turnouts: trusted
limit: 15min
trains:
  - {id: 24, at: A1-150}
script: |
  route 24 E7 +100
  wait
  reserve D7+100
  reserve C13+300
  reserve A1
  sw 9 c
  sw 11 c
  sw 12 c
