# Three trains share a signalled loop and its two platforms, and then go home.
format: 1
track: village
trains:
  - {id: 24, at: PLATFORM_1, facing: fwd}
  - {id: 58, at: PLATFORM_2, facing: fwd}
  - {id: 78, at: NORTH, facing: fwd}
script: |
  schedule 24 NORTH VILLAGE dwell 3s repeat
  schedule 58 WEST VILLAGE dwell 3s repeat
  schedule 78 VILLAGE EAST dwell 3s repeat
  sleep 3min
  home all
  wait
  expect 24 at PLATFORM_1
  expect 58 at PLATFORM_2
  expect 78 at NORTH
