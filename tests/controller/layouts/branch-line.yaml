# A single line between two termini. Its first passing place holds a loco, and its second a train
# of 1,500 mm.
#
#                     +- A9 A11 -+             +- B5 --- B7 --- B9 -+
#   |- A1 A3 A5 A7 - 1- A13 A15 -2 - B1 - B3 - 3- B11 - B13 - B15 -4 - C1 C3 C5 C7 -|
format: 1
name: branch-line
track:
  - EN1 400 A1 700 A3 700 A5 700 A7 250 BR1/s 420 A13 300 A15 420 MR2/s 250 B1 700 B3 250 BR3/s
    420 B11 850 B13 850 B15 420 MR4/s 250 C1 700 C3 700 C5 700 C7 400 EX2
  - BR1/c 430 A9 300 A11 430 MR2/c
  - BR3/c 430 B5 850 B7 850 B9 430 MR4/c
