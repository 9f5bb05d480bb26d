# A small signalled layout: a one-way loop of line blocks, and a station with two platforms.
#
#        +-------- NORTH <--------+-------- EAST <--------+
#        |                                                |
#       WEST          +---> PLATFORM_1 ---+               |
#        +---> ENTRY -+                   +- DEPARTURE -->+
#                     +---> PLATFORM_2 ---+
#
# Each block's last sensor lies well before its signal, so that a train that has missed the first
# can run on to it without the next block.
format: 1
name: village
reversing: false
speed_limit: 400

blocks:
  ENTRY:
    one_way: fwd
    stopping: false
    track: [JF1 100 BR1/s 250 JF2, BR1/c 250 JF3]
  PLATFORM_1: {track: JF2 250 A1 600 A3 550 JF4, one_way: fwd, speed_limit: 200, lamp: 21}
  PLATFORM_2: {track: JF3 250 A5 600 A7 550 JF5, one_way: fwd, speed_limit: 200, lamp: 22}
  DEPARTURE:
    one_way: fwd
    stopping: false
    track: [JF4 250 MR2/s 100 JF6, JF5 250 MR2/c]
  EAST: {track: JF6 250 A9 750 A11 600 JF7, one_way: fwd}
  NORTH: {track: JF7 250 A13 1200 A15 650 JF8, one_way: fwd}
  WEST: {track: JF8 250 B1 750 B3 600 JF1, one_way: fwd}

stations:
  VILLAGE: [PLATFORM_2, PLATFORM_1]

signals:
  HOME: {at: JF1, address: 11, yellow: 12}
  START_1: {at: JF4, address: 13}
  START_2: {at: JF5, address: 14, yellow: 15}
  EAST_END: {at: JF7, address: 16}
  NORTH_END: {at: JF8, address: 17}

turnouts:
  all: {trailing: false}

drawing:
  JF1: [500, 1000, 0]
  BR1: [600, 1000, 0]
  JF2: [850, 1000, 0]
  A1: [1100, 1000, 0]
  A3: [1700, 1000, 0]
  JF4: [2250, 1000, 0]
  JF3: [840, 1060, 15]
  A5: [1100, 1080, 0]
  A7: [1700, 1080, 0]
  JF5: [2260, 1060, 345]
  MR2: [2500, 1000, 0]
  JF6: [2600, 1000, 0]
  A9: [2800, 960, 335]
  A11: [3050, 330, 255]
  JF7: [2600, 0, 180]
  A13: [2350, 0, 180]
  A15: [1150, 0, 180]
  JF8: [500, 0, 180]
  B1: [300, 40, 155]
  B3: [50, 670, 75]
