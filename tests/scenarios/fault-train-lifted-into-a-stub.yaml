# A train is lifted into a stub. It is noticed, stopped and corrected, and ends its journey.
format: 1
track: waterloo-a
limit: 15min
trains:
  - {id: 24, at: C13+400}
  - {id: 58, at: A5-300}
script: |
  sleep 4s
  fault train 24 move A1-300
  route 24 D11 +200
  wait
  expect 24 at D11+200
