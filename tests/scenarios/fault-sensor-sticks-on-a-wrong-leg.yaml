# A sensor on a wrong leg sticks just as the train could be there. It is not taken for the train.
format: 1
track: waterloo-a
limit: 15min
trains:
  - {id: 24, at: D9+50}
script: |
  route 24 C8 +100
  sleep 7s
  fault sensor D11 stuck
  wait
  expect 24 at C8+100
