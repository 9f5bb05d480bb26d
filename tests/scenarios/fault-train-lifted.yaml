# A train is lifted to other track. It is noticed, stopped and corrected, and ends its journey.
format: 1
track: waterloo-a
limit: 15min
trains:
  - {id: 24, at: C13+400}
  - {id: 58, at: A5-300}
script: |
  route 24 D11 +200
  sleep 5s
  fault train 24 move B5+100
  wait
  expect 24 at D11+200
