# Two trains face each other on one line, each with its goal behind the other.
format: 1
track: waterloo-a
turnouts: trusted
limit: 15min
trains:
  - {id: 24, at: C13+300}
  - {id: 58, at: E8+150}
script: |
  route 24 D7
  route 58 C14
  wait
