# Offsets that are negative, that cross nodes either way, and that name an edge.
format: 1
track: waterloo-a
turnouts: trusted
limit: 15min
trains:
  - {id: 24, at: A1-150}
script: |
  route 24 E7 -200
  wait
  expect 24 at C13+675
  route 24 D7 -500
  wait
  expect 24 at C13+759
  route 24 C13+1000
  wait
  expect 24 at E7+125
  route 24 BR14>C11+100
  wait
  expect 24 at BR14>C11+100
  route 24 D3-100 -100
  wait
  expect 24 at B5+204
