# The two locos of MarklinSim (github.com/Martin1994/MarklinSim): 45.7 mm/s per step, and one step
# every 271 ms. Their length and pickup are those of the lab's locos.
format: 1
locos:
  - id: 24
    decoder: linear
    length: 215
    pickup: 49
    speed: &speed [45.7, 91.4, 137.1, 182.8, 228.5, 274.2, 319.9, 365.6, 411.3, 457.0, 502.7, 548.4, 594.1, 639.8]
    speed_from_above: *speed
    rise_ms: &ramp [271, 271, 271, 271, 271, 271, 271, 271, 271, 271, 271, 271, 271, 271]
    fall_ms: *ramp
  - id: 58
    decoder: linear
    length: 215
    pickup: 49
    speed: *speed
    speed_from_above: *speed
    rise_ms: *ramp
    fall_ms: *ramp
