# The wrong leg of turnout 6 rejoins the course against turnout 7. The train must not reverse there.
format: 1
track: waterloo-a
limit: 15min
trains:
  - {id: 24, at: B16-100}
script: |
  sw 6 c
  sleep 4s
  fault turnout 6 stuck
  route 24 C15
  wait
  expect 24 at C15
