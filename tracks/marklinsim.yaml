# Track A as MarklinSim (github.com/Martin1994/MarklinSim) has it. Use it with the roster `marklinsim`.
#
# Its sensors do not latch: each is closed only while a wheel is inside a window of 60 mm. A poll
# takes up to about 180 ms there, so a faster train could pass between two polls.
format: 1
name: marklinsim
based_on: waterloo-a
sensors: {reach: 30, latching: false}
speed_limit: 330
