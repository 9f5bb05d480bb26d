# Track D of the real-time systems (CS452) trains lab at the University of Waterloo.
# This is the 2026 layout: track B with four longer pieces, driven over CAN.
#
# The graph and its lengths are the course's, as published on GitHub in RobertElder/CS452 and
# daniel5151/choochoos; the four new lengths are from y68wu/cs452-real-time-kernel.
# The positions are read off the drawing in trevoryao/cs452-kernel, and the fouling zones are
# measured on that drawing.
format: 1
name: waterloo-d
protocol: can

track:
  # The outer loop, clockwise.
  - MR11 50 C13 875 E7 376 D7 309 MR9/s 155 BR8/s 316 D9 369 E12 43 BR7/s 231 D11 404 C16
    239 MR6/s 61 C6 433 MR15/s 50 B15 437 A3 43 BR14/s 495 MR11/c
  # The inner loop, clockwise.
  - BR14/c 333 C11 120 BR13/s 231 B5 404 D3 239 MR10/s 50 E5 376 D6 229 MR9/c
  - BR8/c 239 E10 376 E13 43 BR17/s 239 D13 404 B2 231 MR16/s 128 C9 326 MR15/c
  # The centre: two three-way turnouts toe to toe, with a stub each.
  - BR13/c 246 E16 201 E1 239 MR156/c 0 BR154/c 239 B14 201 D16 246 MR17/c
  - BR10/c 239 E3 201 D1 246 MR155/c 0 MR156/s
  - BR154/s 0 BR153/c 246 C1 201 B4 239 MR16/c
  - BR153/s 253 EX1
  - BR155/s 282 EX2
  # The long siding and its two crossovers.
  - EN9 50 B9 642 A5 231 MR3/s 128 C7 231 MR18/s 155 BR5/s 239 C3 514 EX3
  - BR6/c 371 MR18/c
  - BR5/c 371 MR7/c
  # The yards.
  - EN5 504 A1 231 MR12/s 188 MR11/s
  - EN4 325 A13 236 MR4/c 185 MR12/c
  - EN7 43 B7 289 A10 229 MR1/c 188 MR2/s 185 MR3/c
  - EN10 50 B11 470 A8 229 MR2/c
  - BR4/s 275 A15 814 A11 282 MR1/s

turnouts:
  all: {fouling: 190}
  1: {fouling: 230}
  8: {fouling: 230}
  9: {fouling: 230}
  14: {fouling: 300}
  15: {fouling: 300}

forbidden:
  - {153: curved, 154: curved}
  - {155: curved, 156: curved}

loop: {6: s, 7: s, 8: s, 9: s, 11: c, 14: s, 15: s} # the outer loop

drawing:
  A1: [498, 0, 0]
  A3: [509, 300, 291]
  A5: [685, 1091, 0]
  A7: [523, 1013, 180]
  A9: [344, 937, 180]
  A11: [329, 828, 45]
  A13: [322, 77, 0]
  A15: [322, 183, 135]
  B1: [1142, 939, 0]
  B3: [1136, 878, 328]
  B5: [1142, 77, 0]
  B7: [59, 937, 0]
  B9: [67, 1091, 0]
  B11: [67, 1013, 0]
  B13: [1408, 734, 238]
  B15: [507, 709, 250]
  C1: [1280, 734, 122]
  C3: [1656, 1091, 0]
  C5: [854, 1011, 6]
  C7: [1039, 1091, 0]
  C9: [789, 937, 185]
  C11: [795, 78, 355]
  C13: [953, 0, 0]
  C15: [1142, 1014, 0]
  D1: [1408, 283, 122]
  D3: [1540, 77, 0]
  D5: [2150, 214, 232]
  D7: [2138, 121, 47]
  D9: [2141, 894, 133]
  D11: [1543, 1014, 180]
  D13: [1540, 939, 180]
  D15: [1552, 878, 212]
  E1: [1280, 283, 58]
  E3: [1552, 139, 148]
  E5: [1825, 77, 0]
  E7: [1825, 0, 0]
  E9: [2150, 801, 308]
  E11: [1819, 1014, 0]
  E13: [1819, 939, 180]
  E15: [1136, 139, 212]
  BR1: [568, 975, 204]
  BR2: [740, 1052, 204]
  BR3: [914, 1091, 180]
  BR4: [549, 38, 156]
  BR5: [1423, 1091, 0]
  BR6: [914, 1014, 0]
  BR7: [1775, 1014, 180]
  BR8: [2224, 584, 90]
  BR9: [2224, 430, 270]
  BR10: [1775, 77, 180]
  BR11: [911, 0, 180]
  BR12: [726, 0, 180]
  BR13: [914, 77, 0]
  BR14: [529, 260, 300]
  BR15: [529, 754, 60]
  BR16: [914, 939, 0]
  BR17: [1775, 939, 180]
  BR18: [1269, 1091, 180]
  BR153: [1344, 509, 90]
  BR154: [1344, 509, 90]
  BR155: [1344, 509, 270]
  BR156: [1344, 509, 270]
  EN1: [1344, 765, 270]
  EN2: [1344, 227, 90]
  EN3: [2157, 1091, 180]
  EN4: [0, 77, 0]
  EN5: [0, 0, 0]
  EN7: [17, 937, 0]
  EN9: [17, 1091, 0]
  EN10: [17, 1013, 0]
