# A train faces the other way than stated. It is noticed, stopped and corrected.
format: 1
track: waterloo-a
limit: 15min
trains:
  - {id: 24, at: E7+200}
  - {id: 58, at: A5-300}
script: |
  sleep 4s
  fault train 24 move D8+184
  route 24 C14 +100
  wait
  expect 24 at C14+100
