# Eleven trains serve Kiel's three stations for 25 minutes, and then go home.
# The stations were drawn at random. No shortest way between two of them crosses the pass, so four
# schedules also stop in its loop.
format: 1
track: kiel
limit: 1h
trains:
  - {id: 1, loco: 24, at: KH_ST_1, facing: fwd, length: 1000}
  - {id: 2, loco: 58, at: KH_ST_2, facing: fwd, length: 1000}
  - {id: 3, loco: 78, at: KH_ST_3, facing: rev, length: 1000}
  - {id: 4, loco: 79, at: KH_ST_4, facing: rev, length: 1000}
  - {id: 5, loco: 1, at: IC_ST_3, facing: fwd, length: 1000}
  - {id: 6, loco: 77, at: IC_ST_2, facing: fwd, length: 1000}
  - {id: 7, loco: 74, at: OC_ST_2, facing: fwd, length: 1000}
  - {id: 8, loco: 2, at: OC_ST_1, facing: fwd, length: 1000}
  - {id: 9, loco: 47, at: KH_ST_5, facing: fwd, length: 1000}
  - {id: 10, loco: 24, at: IC_ST_1, facing: fwd, length: 1000}
  - {id: 11, loco: 58, at: OC_ST_3, facing: fwd, length: 1000}
script: |
  schedule 1 IC KH IC OC IC OC dwell 5s repeat
  schedule 2 OC KH KH_LN_6 IC OC IC KH dwell 5s repeat
  schedule 3 OC KH KH_LN_6 OC IC OC IC dwell 5s repeat
  schedule 4 OC IC KH IC OC IC dwell 5s repeat
  schedule 5 KH IC OC IC KH OC dwell 5s repeat
  schedule 6 OC IC KH KH_LN_3 OC KH IC dwell 5s repeat
  schedule 7 IC KH KH_LN_3 OC KH IC KH dwell 5s repeat
  schedule 8 KH OC IC KH IC OC dwell 5s repeat
  schedule 9 OC KH OC KH OC IC dwell 5s repeat
  schedule 10 OC IC KH IC OC KH dwell 5s repeat
  schedule 11 IC OC KH OC IC OC dwell 5s repeat
  sleep 25min
  home all
  wait
  expect 1 at KH_ST_1
  expect 2 at KH_ST_2
  expect 3 at KH_ST_3
  expect 4 at KH_ST_4
  expect 5 at IC_ST_3
  expect 6 at IC_ST_2
  expect 7 at OC_ST_2
  expect 8 at OC_ST_1
  expect 9 at KH_ST_5
  expect 10 at IC_ST_1
  expect 11 at OC_ST_3
