# Written by `trainctl track import`.
format: 1
protocol: 6051

track:
  - EN1 300 A1 200 BR1/s 400 EX2
  - EN3 410 MR1/c

drawing: # automatic: x, y and heading, to be moved as you like
  EN1: [28, 115, 17]
  A1: [316, 205, 9]
  BR1: [517, 210, -6]
  EN2: [891, 56, 158]
  EN3: [928, 224, -178]
