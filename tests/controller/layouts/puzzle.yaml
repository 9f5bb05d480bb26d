# A loop with a passing place and two stubs. Each of its five berths lies between two sensors, far
# enough from the turnouts that a loco which has passed either sensor is known to be clear of them.
#
#     +------------------- A3 MAIN A1 -------------------+
#     |                                                  |
#     +-- 1 -- 2 -+- A9  NEAR A11 -+- 3 -- 4 ------------+
#        /        +- A13 FAR  A15 -+      /
#       A7 WEST A5 |          | B1 EAST B3
format: 1
name: puzzle
track:
  - A1 600 A3 420 MR1/s 150 BR2/s 420 A9 600 A11 420 MR3/s 420 MR4/s 250 A1
  - BR2/c 440 A13 600 A15 440 MR3/c
  - EN1 300 A5 600 A7 420 MR1/c
  - EN2 300 B1 600 B3 420 MR4/c
loop: {1: s, 2: s, 3: s, 4: s}
