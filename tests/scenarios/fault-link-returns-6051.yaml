# The link drops and returns, with trains running and standing, and work goes on.
format: 1
track: waterloo-a
protocol: 6051
limit: 15min
trains:
  - {id: 24, at: C13+400}
  - {id: 58, at: B15+200}
script: |
  schedule 24 D11 E7+200
  schedule 58 C11 B2-200
  sleep 7s
  fault link down 500ms
  sleep 5s
  fault link drop 3
  sleep 3s
  fault link junk 3
  wait
  fault link down 90s
  route 24 D9 +150
  wait
  expect 24 at D9+150
  expect 58 at B2-200
