# What the server expects of the commands that are typed on the Pi's console.
format: 1
track: waterloo-a
limit: 2min
trains:
  - {id: 24, at: A1}
  - {id: 58, at: E7+100}
script: |
  wait
  expect 24 at C13+200 within 80
  expect 58 at D9 within 80
