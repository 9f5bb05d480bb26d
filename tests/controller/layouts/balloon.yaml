# A line that ends in a loop of 2,400 mm, which leads back on to it; and a line joined to nothing.
format: 1
name: balloon
track:
  - EN1 500 A1 800 A3 800 A5 800 A7 800 A9 800 A11 300 BR1/s 400 B1 800 B3 800 B5 400 MR1/c
  - EN2 500 C1 800 C3 500 EX3
