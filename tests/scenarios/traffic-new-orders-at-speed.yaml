# Running trains are sent further, to a place too near to stop at, and back the way they came.
format: 1
track: waterloo-a
turnouts: trusted
limit: 15min
trains:
  - {id: 24, at: A1-150}
  - {id: 78, at: B1+200}
script: |
  route 24 D7
  route 78 B6
  sleep 5s
  route 24 C16
  sleep 2s
  route 24 E7
  route 78 A4
  sleep 1500ms
  route 78 C3 +200
  wait
  expect 24 at E7
  expect 78 at C3+200
