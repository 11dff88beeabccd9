# How many servers need a router ask?
#
# With d = 1 this is random routing, and with d = 5 it asks them all. The second
# choice gains the most. The mean-field model is the limit of a very large
# fleet, so it is far off here: see it close in with
# --set servers.count=1000 --set load=200.
name: power-of-d

servers: {count: 5, capacity: 6}

classes:
  - {name: vm, arrivals: {rate: 25}, service: {mean: 1}}

policy: {name: power-of-d, d: 2}

sweep:
  policy.d: [1, 2, 3, 5]
