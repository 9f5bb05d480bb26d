# The two locos of MarklinSim (github.com/Martin1994/MarklinSim): 45.7 mm/s per step, and one step
# every 271 ms. The first step comes at once, which puts a start half a step ahead of an even ramp.
# Their length and pickup are those of the lab's locos.
format: 1
locos:
  - id: 24
    decoder: linear
    length: 215
    pickup: 49
    speed: &speed [45.7, 91.4, 137.1, 182.8, 228.5, 274.2, 319.9, 365.6, 411.3, 457.0, 502.7, 548.4, 594.1, 639.8]
    speed_from_above: *speed
    rise_ms: &rise [136, 271, 271, 271, 271, 271, 271, 271, 271, 271, 271, 271, 271, 271]
    fall_ms: &fall [271, 271, 271, 271, 271, 271, 271, 271, 271, 271, 271, 271, 271, 271]
  - id: 58
    decoder: linear
    length: 215
    pickup: 49
    speed: *speed
    speed_from_above: *speed
    rise_ms: *rise
    fall_ms: *fall
