format: 1
name: short-line
track: [EN1 500 A1 150 A3 1500 EX2]
