# Trains of 600 mm, 1 m and 1.2 m run, reverse and get past each other.
format: 1
track: waterloo-a
turnouts: trusted
limit: 15min
trains:
  - {id: 24, at: D7, length: 1200}
  - {id: 58, at: B9+600, length: 600}
  - {id: 78, at: B2, length: 1000}
script: |
  route 24 D14
  route 58 E8
  wait
  route 78 C3 +300
  route 24 B6
  wait
  home all
  wait
