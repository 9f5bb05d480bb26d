# A train is turned round where it stands. It is noticed, stopped and corrected, and ends its journey.
format: 1
track: waterloo-a
limit: 15min
trains:
  - {id: 24, at: C13+400}
  - {id: 58, at: A5-300}
script: |
  sleep 4s
  fault train 24 move C14-400
  route 24 D11 +200
  sleep 10s
  # No controller can know before the train has left its track and met a sensor.
  expect incident trespass
  wait
  expect 24 at D11+200
